"""The captions and the tooltips of the metrics card."""

# The rows, as key: (caption, tooltip).
ANALYSIS_ROWS = {
    "time": ("Analysis", "The time of the analysis alone, without drawing, and the size of its grid."),
    "stages": ("", ""),
    "naive": ("Naive sum", "The time of the naive sum on the same grid, and how many times faster this analysis is."),
    "rmse": ("RMSE", "The root mean square difference from the naive sum, where both are defined."),
    "largest": ("Largest error", "The largest difference from the naive sum."),
    "box": ("Box", "The box filter's half-width T in grid steps, and its tail value α."),
    "sigma": ("Effective σ", "The σ that the repeated box filter really has."),
}
LEFT_OUT_CAPTION = "Left-out RMSE"
VALIDATION_ROWS = {
    "left out": (
        LEFT_OUT_CAPTION,
        "The error when each station in turn is left out and predicted from the others. Every station counts, even "
        "one beyond the others' reach. With box filters, this is the score of the exact Gaussian that they "
        "approximate. Kriging's covariance and a lapse rate are fitted once, to all stations.",
    ),
    "bias": ("Left-out bias", "The mean of each left-out prediction minus the station's value."),
    "reached": (
        "Left-out reach",
        "How many stations still have a value in the analysis when they are left out. "
        "The others are predicted by Barnes with the mask off, or else by the nearest station.",
    ),
}
LINE_TIP = (
    "The time of the analysis, its speed and RMSE against the naive sum, and the RMSE of predicting each station "
    "from the others. Click to open or fold the whole card."
)
FOOTNOTE = "The errors above measure approximation,\nnot forecast skill. ≈ marks an estimate."
