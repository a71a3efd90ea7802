"""What a reviewer looks at: the client's figures beside ours, the warnings on each holding, and the exceptions."""
