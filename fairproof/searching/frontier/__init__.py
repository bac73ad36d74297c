"""The worst ratio, at one size, between the best α-EFX Nash welfare and the optimum."""
