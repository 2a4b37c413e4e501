"""Speed, as ratios to plain baselines in the same run: ``make bench``."""
