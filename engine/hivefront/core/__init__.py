"""What every compiled stepper is made of: state, random numbers, dominance and evaluation."""
