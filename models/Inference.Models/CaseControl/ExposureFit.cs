namespace Inference.Models.CaseControl;

/// <summary>The analyses of one exposure. All but that of Mantel and Haenszel are adjusted for <see cref="Exposure.Covariates"/>.</summary>
public sealed class ExposureFit
{
    private readonly SampledFit _informed;
    private readonly Lazy<BiasMap> _bias;

    internal ExposureFit(Exposure data, IReadOnlyList<SampledFit> fits)
    {
        Data = data;
        Fits = fits;
        Grid = [.. fits.Where(fit => fit.Priors is not null)];
        _informed = fits.Last(fit => fit.Priors is null);
        _bias = new(() => IsCorrected
            ? new BiasMap(data, Grid[Grid.Count / 2].Priors!)
            : throw new InputException($"'{Name}' is graded, so it has no sensitivity to vary."));
        Regression = data.People is null ? null : new ConditionalRegression(data.People);
        ConditionalLogistic = Regression?.Estimates[0] ?? ClassicalEstimates.ConditionalLogistic(data);
        MantelHaenszel = ClassicalEstimates.MantelHaenszel(data);
        Adjusted = new AdjustedEstimates(Grid);
        Covariates = [.. (data.People?.Effects ?? []).Select((term, i) => new CovariateFit(
            data.People!.Terms[term],
            Regression!.Estimates[i + 1],
            fits[0].Covariate(i),
            IsCorrected ? AdjustedEstimates.Average([.. Grid.Select(cell => cell.Covariate(i))]) : null))];
    }

    /// <summary>The exposure's name.</summary>
    public string Name => Data.Name;

    /// <summary>The data, and the odds-ratio prior that was used.</summary>
    public Exposure Data { get; }

    /// <summary>The odds ratio as reported, by conditional logistic regression, with its Wald interval.</summary>
    public IntervalEstimate ConditionalLogistic { get; }

    /// <summary>The Mantel-Haenszel odds ratio, with the interval of Robins, Breslow and Greenland. It uses no covariate.</summary>
    public IntervalEstimate MantelHaenszel { get; }

    /// <summary>The odds ratio if all reports are true, without the odds-ratio prior.</summary>
    public ParameterSummary Crude => Fits[0].OddsRatio;

    /// <summary>The odds ratio if all reports are true, with the odds-ratio prior.</summary>
    public ParameterSummary Informed => _informed.OddsRatio;

    /// <summary>Whether there is a fit that is corrected for misreporting. A graded exposure has none.</summary>
    public bool IsCorrected => Grid.Count > 0;

    /// <summary>
    /// The results corrected for misreporting, with the odds-ratio prior, averaged over <see cref="Grid"/>. They are NaN unless
    /// <see cref="IsCorrected"/>.
    /// </summary>
    public AdjustedEstimates Adjusted { get; }

    /// <summary>The odds ratio of each covariate, or level of one, that has its own.</summary>
    public IReadOnlyList<CovariateFit> Covariates { get; }

    /// <summary>The corrected fits: one, or 25 in order of sensitivity and then of specificity.</summary>
    public IReadOnlyList<SampledFit> Grid { get; }

    /// <summary>
    /// The crude fit, the informed fit and then those of <see cref="Grid"/>. Where <see cref="Exposure.IsByPerson"/> and there is no
    /// odds-ratio prior, the crude fit stands for the informed one too.
    /// </summary>
    public IReadOnlyList<SampledFit> Fits { get; }

    /// <summary>The analyses under plain labels, from the conventional one to the fullest, without any that repeats another.</summary>
    public IReadOnlyList<LabelledOddsRatio> OddsRatios
    {
        get
        {
            bool hasPrior = Data.OddsRatioPrior is not null;
            List<LabelledOddsRatio> rows = [new("as reported, conditional logistic", ConditionalLogistic)];

            // For pairs the two classical estimates are the same, as they are where neither has an interval.
            static bool Same(double a, double b) => a.Equals(b) || Math.Abs(Math.Log(a / b)) < 1e-6;
            if (!Data.IsGraded && !(Same(MantelHaenszel.Estimate, rows[0].Estimate) && Same(MantelHaenszel.Upper, rows[0].Upper)))
            {
                rows.Add(new(
                    Covariates.Count > 0 ? "as reported, Mantel-Haenszel, no covariates" : "as reported, Mantel-Haenszel", MantelHaenszel));
            }

            rows.Add(new("as reported, Bayesian", OddsRatioMethod.Bayesian, Crude));
            rows.AddRange(hasPrior ? [new("as reported, with the prior", OddsRatioMethod.Bayesian, Informed)] : []);
            string corrected = hasPrior ? "corrected for misreporting, with the prior" : "corrected for misreporting";
            rows.AddRange(IsCorrected ? [new(corrected, OddsRatioMethod.Corrected, Adjusted.OddsRatio)] : []);
            return rows;
        }
    }

    internal ConditionalRegression? Regression { get; }

    /// <summary>How much recall bias would overturn the result. It is worked out at the first call, which can take a few seconds.</summary>
    /// <exception cref="InputException">The exposure is graded.</exception>
    public BiasMap MapBias() => _bias.Value;
}
