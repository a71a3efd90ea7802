"""One model for each currency, which shares strength across ratings, issuers and past periods."""
