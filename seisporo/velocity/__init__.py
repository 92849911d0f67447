"""Read velocity, and condition it into what rock physics needs."""
