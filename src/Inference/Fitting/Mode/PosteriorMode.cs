using System.Text;
using Inference.Results;

namespace Inference;

/// <summary>The values at which a posterior's density is highest.</summary>
public sealed class PosteriorMode
{
    // One draw, for the sake of its names.
    private readonly Posterior _point;

    internal PosteriorMode(Posterior point, double logDensity, bool converged, IReadOnlyList<Finding> findings) =>
        (_point, LogDensity, Converged, Findings) = (point, logDensity, converged, findings);

    /// <summary>The log density there, with all constants and no Jacobian.</summary>
    public double LogDensity { get; }

    /// <summary>Whether the search ended at a proper peak.</summary>
    public bool Converged { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Reasons for doubt, in plain words.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>The unknowns and tracked values.</summary>
    public IReadOnlyList<PosteriorVariable> Variables => _point.Variables;

    /// <summary>A value by its name, such as "mu" or "theta[0]".</summary>
    public double this[string name] => _point.Draws(name)[0];

    /// <summary>A line for each value, then the warnings.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        foreach (string name in Variables.SelectMany(variable => Enumerable.Range(0, variable.Length).Select(variable.ElementName)))
        {
            text.Append(FormattableString.Invariant($"{name} = {this[name]:G6}\n"));
        }

        return text.AppendJoin('\n', Warnings).ToString().TrimEnd();
    }
}
