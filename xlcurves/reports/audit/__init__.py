"""The pages of an audit of a client's figures."""
