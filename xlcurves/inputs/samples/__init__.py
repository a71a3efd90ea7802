"""Which rows of the input a job works on, in the form that its method takes, and why each other one is left out."""
