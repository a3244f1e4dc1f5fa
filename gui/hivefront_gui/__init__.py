"""The Hivefront window. Its only public name is the `hivefront-gui` command."""
