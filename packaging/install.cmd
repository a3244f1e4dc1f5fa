@echo off
rem Adds this folder's Hivefront to the Start menu, and opens .hive files with it.
set "PROGRAM=%~dp0hivefront-gui.exe"
reg add HKCU\Software\Classes\.hive /ve /d Hivefront.Workspace /f
reg add HKCU\Software\Classes\Hivefront.Workspace\shell\open\command /ve /d "\"%PROGRAM%\" \"%%1\"" /f
powershell -NoProfile -Command "$link = (New-Object -ComObject WScript.Shell).CreateShortcut([Environment]::GetFolderPath('Programs') + '\Hivefront.lnk'); $link.TargetPath = $env:PROGRAM; $link.Save()"
