using Inference.Diagnostics;
using Inference.Results;
using static System.FormattableString;

namespace Inference;

/// <summary>
/// An estimate of how well a fit would predict new data, as the expected log predictive density (elpd). Higher is better.
/// </summary>
public abstract class PredictiveAccuracy
{
    private readonly double[] _pointwise;

    private protected PredictiveAccuracy(
        string method, ScoredRow[] rows, double[] pointwise, double effectiveParameters, IReadOnlyList<Finding> findings)
    {
        (Method, Rows, _pointwise, EffectiveParameters, Findings) = (method, rows, pointwise, effectiveParameters, findings);
        Elpd = pointwise.Sum();
        StandardError = ErrorOfSum(pointwise);
    }

    /// <summary>The sum of <see cref="PointwiseElpd"/>.</summary>
    public double Elpd { get; }

    /// <summary>The standard error of <see cref="Elpd"/>, from the spread between observations; NaN for a single one.</summary>
    public double StandardError { get; }

    /// <summary>The effective number of parameters: p_loo or p_waic.</summary>
    public double EffectiveParameters { get; }

    /// <summary>Each observation's part of the elpd.</summary>
    public IReadOnlyList<double> PointwiseElpd => Array.AsReadOnly(_pointwise);

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Every reason to doubt the estimate, each with a next step.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    internal string Method { get; }

    internal ScoredRow[] Rows { get; }

    /// <summary>The estimate, then the warnings.</summary>
    public override string ToString() => string.Join(
        '\n',
        Warnings.Prepend(
            Invariant($"{Method}: elpd {Elpd:F1}, standard error {StandardError:F1}, {EffectiveParameters:F1} effective parameters")));

    internal static double ErrorOfSum(double[] terms) =>
        terms.Length < 2 ? double.NaN : Math.Sqrt(terms.Length * Convergence.Variance(terms, Convergence.Mean(terms)));
}
