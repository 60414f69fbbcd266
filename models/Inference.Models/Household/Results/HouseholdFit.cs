using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.Household;

/// <summary>A fitted household study.</summary>
public sealed class HouseholdFit
{
    private readonly StudyFrame study;
    private readonly Lazy<TransmissionChains> chains;
    private readonly Lazy<HouseholdFigures> figures;

    internal HouseholdFit(StudyFrame study, Posterior posterior)
    {
        (this.study, Posterior) = (study, posterior);
        Parameters = study.Parameters.Estimated.ToDictionary(name => name, name => posterior.Summary()[name]);
        Priors = study.Parameters.Blocks.SelectMany(block => block.OwnPriors is null
                ? [(block.Prior.Key, block.Prior)]
                : block.ElementNames.Zip(block.OwnPriors, (name, prior) => (Key: name, Prior: prior)))
            .ToDictionary(each => each.Key, each => each.Prior.ToString());
        if (study is HiddenStudy hidden && posterior.DrawCount > 0)
        {
            Infections = posterior.Summary()[Tally.Infections];
            study.Findings.AddRange(HiddenChecks.Run(hidden, posterior));
        }

        Findings = [.. study.Findings.Distinct(), .. posterior.Findings.ReadyMade()];
        chains = new(Trace);
        figures = new(() => new(study, study is HiddenStudy ? Posterior.Draws : TracedFigures()));
    }

    /// <summary>The draws of the parameters. The unknown days are sampled with them, but not stored.</summary>
    public Posterior Posterior { get; }

    /// <summary>
    /// A summary of each parameter, in order: beta1, beta2, alpha, vl_midpoint and vl_slope (or gen_shape and gen_rate, or neither),
    /// phi[role], kappa[role], beta_susc[term] and beta_inf[term]; with hidden infections also infectious_mean, sensitivity,
    /// specificity, vl_noise, vl_spread and the curves. Those that a prior fixes are left out. The names are those in
    /// <see cref="Posterior"/>.
    /// </summary>
    public IReadOnlyDictionary<string, ParameterSummary> Parameters { get; }

    /// <summary>Each prior in words, by what it describes, such as log_beta1.</summary>
    public IReadOnlyDictionary<string, string> Priors { get; }

    /// <summary>The data.</summary>
    public HouseholdTests Tests => study.Tests;

    /// <summary>The settings.</summary>
    public HouseholdOptions Options => study.Options;

    /// <summary>With hidden infections: the number of infections while at risk, caught by a test or not. Otherwise null.</summary>
    public ParameterSummary? Infections { get; }

    /// <summary>Whether the households were recruited through a case: marked as such, or judged from their first tests.</summary>
    public bool IsRecruitedThroughCases => study.Recruitment.IsThroughCases;

    /// <summary>The number of episodes of infection. With hidden infections, it counts runs of positive tests.</summary>
    public int Episodes => study is HiddenStudy hidden ? hidden.Subjects.Sum(subject => subject.Runs().Count) : Seen.Episodes.Length;

    /// <summary>How many of them were under way at the person's first test, and so are sources only.</summary>
    public int PrevalentEpisodes => study is HiddenStudy hidden
        ? hidden.Subjects.Count(subject => subject.IsPrevalent)
        : Seen.Episodes.Count(episode => episode.Before is null);

    /// <summary>The roles. The first is the reference, whose phi and kappa are 1.</summary>
    public IReadOnlyList<string> Roles => study.Roles;

    /// <summary>The labels of beta_susc: a column, or column=level for a category.</summary>
    public IReadOnlyList<string> SusceptibilityTerms => study.Targets.Names;

    /// <summary>The labels of beta_inf.</summary>
    public IReadOnlyList<string> InfectivityTerms => study.Sources.Names;

    /// <summary>The date of day 1, if known.</summary>
    public DateOnly? Start => study.Calendar.Start;

    /// <summary>The study's length in days.</summary>
    public int Days => study.Calendar.Shown(study.Calendar.Days);

    /// <summary>The surveillance curve on days 1, 2, ..., with a maximum of 1; null if none was given.</summary>
    public IReadOnlyList<double>? SurveillanceCurve =>
        study.Options.Surveillance is null ? null : study.Season[0][(1 + study.Calendar.Shift)..];

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>How the data were read: the viral scale, categories and the like.</summary>
    public IReadOnlyList<string> Notes => study.Findings.Distinct().Notes();

    /// <summary>Every reason to doubt the fit, from the data and from the sampler.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    private PreparedStudy Seen => (PreparedStudy)study;

    /// <summary>Who infected whom, averaged over up to 1,000 evenly spaced draws. Worked out on the first call.</summary>
    /// <exception cref="InputException">The run was stopped before its first draw.</exception>
    public TransmissionChains WhoInfectedWhom() => chains.Value;

    /// <summary>Attack rates and the share of infections caught at home, with intervals. Worked out on the first call.</summary>
    /// <exception cref="InputException">The run was stopped before its first draw.</exception>
    public HouseholdFigures Figures() => Posterior.DrawCount > 0 ? figures.Value : throw NoDraws();

    /// <summary>The value of a parameter that has this share of its prior below it.</summary>
    /// <param name="parameter">A key of <see cref="Parameters"/>.</param>
    /// <param name="share">Between 0 and 1.</param>
    /// <exception cref="InputException">There is no such parameter.</exception>
    public double PriorQuantile(string parameter, double share)
    {
        int place = study.Parameters.Names.ToList().IndexOf(parameter);
        Require.That(place >= 0, $"The fit has no parameter {parameter}. It has {string.Join(", ", Parameters.Keys)}.");
        Require.That(share is > 0 and < 1, share, "The share", "between 0 and 1");
        return study.Parameters.Priors[place].ValueAt(share);
    }

    /// <summary>The likelihood of each household's data, with its unknown days or histories summed out, for comparing models.</summary>
    /// <param name="draws">How many of the fit's draws to use, evenly spaced. The cost is in proportion.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">The run was stopped before its first draw.</exception>
    public HouseholdLikelihood LogLikelihood(int draws = 400, CancellationToken cancellationToken = default)
    {
        Require.That(draws >= 20, draws, "The number of draws", "at least 20");
        return Posterior.DrawCount > 0 ? new(study, Posterior, draws, cancellationToken) : throw NoDraws();
    }

    /// <summary>Writes <see cref="Parameters"/> as CSV.</summary>
    public void WriteEstimates(string path) => EstimatesFile.Write(path, Parameters);

    /// <summary>The table of estimates, then the warnings.</summary>
    public override string ToString() => string.Join(Environment.NewLine, [Posterior.ToString(), .. study.Findings.Distinct().Warnings()]);

    private static InputException NoDraws() => new("The run was stopped before its first draw, so there are no links to trace.");

    /// <summary>The draws of each headline figure by name. Those of a large study vary little, and get fewer rounds.</summary>
    private Func<string, double[]> TracedFigures()
    {
        List<double[]> rounds = [];
        Run(new(Seen, Posterior.Seed ?? 0) { Figures = rounds }, Math.Clamp(300_000 / Episodes, 200, ChainTracer.Rounds));
        List<string> names = [.. new Tally(study).Names];
        return name => [.. rounds.Select(round => round[names.IndexOf(name)])];
    }

    private TransmissionChains Trace() => study is HiddenStudy hidden
        ? HistoryTracer.Trace(hidden, Spaced(ChainTracer.Rounds), Posterior.Seed ?? 0)
        : Run(new(Seen, Posterior.Seed ?? 0), ChainTracer.Rounds).Result();

    private ChainTracer Run(ChainTracer tracer, int rounds)
    {
        foreach (double[] values in Spaced(rounds))
        {
            tracer.Add(values);
        }

        return tracer;
    }

    /// <summary>The parameters' values at up to so many evenly spaced draws.</summary>
    private IEnumerable<double[]> Spaced(int most)
    {
        double[][] draws = Posterior.DrawCount > 0 ? study.Parameters.DrawsIn(Posterior) : throw NoDraws();
        int count = Math.Min(most, Posterior.DrawCount);
        return Enumerable.Range(0, count).Select(i => Array.ConvertAll(draws, own => own[(long)i * Posterior.DrawCount / count]));
    }
}
