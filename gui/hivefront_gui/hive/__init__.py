"""The stage: the colony drawn in decision space and in objective space."""
