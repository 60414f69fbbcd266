namespace Inference.Models.Household;

/// <summary>
/// Where each parameter stands in an array of values, and the free scale on which moves are made: the log of a positive parameter, the
/// logit of a chance, and otherwise the value itself.
/// </summary>
internal sealed class ParameterSpace
{
    /// <summary>The place of a parameter that the fit does not have.</summary>
    public const int Absent = -1;

    // Nearer to its bounds than this, a value would be rounded onto them when it is stored.
    private const double Margin = 1e-12;

    private readonly BoundedPrior[] priors;
    private readonly Scale[] scales;

    public ParameterSpace(ParameterSet set, ViralScale? scale)
    {
        int Place(string name) => set[name] is var range && range.End.Value > 0 ? range.Start.Value : Absent;
        (Beta1, Beta2, Alpha) = (Place(ParameterSet.Beta1), Place(ParameterSet.Beta2), Place(ParameterSet.Alpha));
        (ResponseFirst, ResponseSecond) = (Place(set.ResponseNames.First), Place(set.ResponseNames.Second));
        (Phi, Kappa, BetaSusc, BetaInf) =
            (set[ParameterSet.Phi], set[ParameterSet.Kappa], set[ParameterSet.BetaSusc], set[ParameterSet.BetaInf]);
        (Mean, Noise, Spread) = (Place(HistoryParameters.InfectiousMean), Place(HistoryParameters.Noise), Place(HistoryParameters.Spread));
        (Sensitivity, Specificity) = (Place(HistoryParameters.Sensitivity), Place(HistoryParameters.Specificity));
        int[] parts = Array.ConvertAll(HistoryParameters.CurveNames(scale), Place);
        Curves = parts[0] == Absent ? [] : [.. set.Roles.Select((_, role) => Array.ConvertAll(parts, place => place + role))];

        priors = [.. set.Priors];
        scales = [.. priors.Select((prior, i) => (i == Sensitivity || i == Specificity, prior.IsOnLog || prior.Lower >= 0) switch
        {
            (true, _) => Scale.Logit,
            (_, true) => Scale.Log,
            _ => Scale.Plain,
        })];
        Medians = Array.ConvertAll(priors, prior => prior.ValueAt(0.5));
        Widths = [.. priors.Select(
            (prior, i) => prior.IsFixed ? 0 : Math.Min(10, (Free(i, prior.ValueAt(0.84)) - Free(i, prior.ValueAt(0.16))) / 2))];
        for (int i = 0; i < priors.Length; i++)
        {
            Medians[i] = priors[i].IsFixed || priors[i].IsOnLog
                ? Medians[i]
                : Math.Clamp(Medians[i], priors[i].Lower + 1e-9, priors[i].Upper - 1e-9);
        }
    }

    private enum Scale
    {
        Plain,
        Log,
        Logit,
    }

    public int Count => priors.Length;

    public int Beta1 { get; }

    public int Beta2 { get; }

    public int Alpha { get; }

    public int ResponseFirst { get; }

    public int ResponseSecond { get; }

    public int Mean { get; }

    public int Sensitivity { get; }

    public int Specificity { get; }

    public int Noise { get; }

    public int Spread { get; }

    public Range Phi { get; }

    public Range Kappa { get; }

    public Range BetaSusc { get; }

    public Range BetaInf { get; }

    /// <summary>By role, the places of its curve's four parameters; empty if curves are not estimated.</summary>
    public int[][] Curves { get; }

    /// <summary>The median of each prior.</summary>
    public double[] Medians { get; }

    /// <summary>About a standard deviation of each prior, on the free scale.</summary>
    public double[] Widths { get; }

    public bool IsFree(int place) => place != Absent && !priors[place].IsFixed;

    public double Free(int place, double value) => scales[place] switch
    {
        Scale.Log => Math.Log(value - Origin(place)),
        Scale.Logit => Math.Log(value / (1 - value)),
        _ => value,
    };

    /// <summary>Moves a parameter on its free scale, unless it is fixed or absent.</summary>
    public void Nudge(double[] values, int place, double step)
    {
        if (IsFree(place))
        {
            values[place] = scales[place] switch
            {
                Scale.Log => Origin(place) + ((values[place] - Origin(place)) * Math.Exp(step)),
                Scale.Logit => 1 / (1 + Math.Exp(-Free(place, values[place]) - step)),
                _ => values[place] + step,
            };
        }
    }

    /// <summary>
    /// Sets a positive parameter by a move that keeps lengths on its own scale, and returns the log Jacobian on the free one.
    /// </summary>
    public double Put(double[] values, int place, double value)
    {
        if (!IsFree(place))
        {
            return 0;
        }

        double jacobian = Math.Log((values[place] - Origin(place)) / (value - Origin(place)));
        values[place] = value;
        return jacobian;
    }

    /// <summary>
    /// Turns the noise and the spread about the origin, since with one value an episode the data fix only the sum of their squares.
    /// Returns the log Jacobian.
    /// </summary>
    public double TradeNoiseForSpread(double[] values, double angle)
    {
        ((double sin, double cos), double noise, double spread) = (Math.SinCos(angle), values[Noise], values[Spread]);
        return IsFree(Noise) && IsFree(Spread)
            ? Put(values, Noise, Math.Abs((cos * noise) - (sin * spread))) + Put(values, Spread, Math.Abs((sin * noise) + (cos * spread)))
            : 0;
    }

    /// <summary>The log ratio of the priors' densities on the free scale; minus infinity outside their range.</summary>
    public double LogPriorRatio(double[] proposed, double[] current)
    {
        double log = 0;
        for (int i = 0; i < priors.Length; i++)
        {
            log += proposed[i] == current[i] ? 0 : LogPrior(i, proposed[i]) - LogPrior(i, current[i]);
        }

        return double.IsNaN(log) ? double.NegativeInfinity : log;
    }

    // Precise values press the noise against its least value.
    private double Origin(int place) => place == Noise ? priors[place].Lower : 0;

    private double LogPrior(int place, double value)
    {
        BoundedPrior prior = priors[place];
        if (!prior.IsOnLog && (value * (1 + Margin) >= prior.Upper || value * (1 - Margin) <= prior.Lower))
        {
            return double.NegativeInfinity;
        }

        return prior.LogDensity(value) + scales[place] switch
        {
            Scale.Log => Math.Log(value - Origin(place)),
            Scale.Logit => Math.Log(value * (1 - value)),
            _ => 0,
        };
    }
}
