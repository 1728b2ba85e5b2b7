"""The selection dialogue and the brake, which `shared` and `destinations` have in common."""
