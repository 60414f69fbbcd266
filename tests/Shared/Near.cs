namespace Inference.Testing;

/// <summary>Comparisons of floating-point results.</summary>
internal static class Near
{
    /// <summary>Passes within either tolerance. An infinity or NaN matches only itself.</summary>
    public static void Equal(double expected, double actual, double relative, double absolute = 0, string what = "value")
    {
        bool close = double.IsFinite(expected)
            ? Math.Abs(expected - actual) <= Math.Max(absolute, relative * Math.Abs(expected))
            : expected.Equals(actual);
        Assert.True(close, FormattableString.Invariant($"{what}: expected {expected:R}, got {actual:R}"));
    }

    /// <summary>Passes within four standard errors, ours and the reference's combined.</summary>
    public static void MonteCarlo(double expected, double actual, double error, double referenceError = 0, string what = "value")
    {
        Assert.True(double.IsFinite(error), $"{what}: the standard error is not finite");
        Equal(expected, actual, 0, 4 * double.Hypot(error, referenceError), what);
    }
}
