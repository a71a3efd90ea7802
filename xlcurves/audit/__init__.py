"""What a reviewer looks at: the book's prices beside ours, the warnings on each holding, and the exceptions."""
