namespace Inference.Reports.AnyModel;

/// <summary>Draws from the priors behind a posterior, as far as they can be had.</summary>
internal sealed class PriorDraws
{
    private const int MostDraws = 4000;
    private const int LeastDraws = 500;
    private const long MostValues = 10_000_000;

    private readonly Posterior _posterior;
    private readonly Posterior? _joint;

    public PriorDraws(Posterior posterior)
    {
        _posterior = posterior;
        long values = posterior.Variables.Where(variable => variable.Kind <= VariableKind.Tracked).Sum(variable => (long)variable.Length);
        long draws = Math.Min(MostDraws, MostValues / Math.Max(1, values));
        _joint = draws < LeastDraws ? null : IfPossible(() => posterior.Model?.SamplePrior((int)draws, seed: 1, predictive: false));
    }

    /// <summary>Null where the value's prior is flat, or depends on one that is.</summary>
    public Sample? Of(string name)
    {
        if (_joint is not null)
        {
            return _joint.Contains(name) ? new Sample(_joint.Draws(name)) : null;
        }

        // One flat prior leaves the model with no joint draws, but a value with a fixed prior of single numbers still has its own.
        var random = new RandomStream(1);
        return _posterior.Model?.Priors.GetValueOrDefault(name.Split('[')[0]) is { CanDraw: true } prior
            ? IfPossible(() => new Sample(Enumerable.Range(0, MostDraws).Select(_ => prior.Draw(random))))
            : null;
    }

    /// <summary>
    /// The result, or null where the model cannot give it: it has a distribution with no draws, or dropped draws that are needed.
    /// </summary>
    public static T? IfPossible<T>(Func<T?> compute)
        where T : class
    {
        try
        {
            return compute();
        }
        catch (ModelException)
        {
            return null;
        }
    }
}
