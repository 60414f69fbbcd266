using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>
/// The unknowns that NUTS moves in the corrected model of people. The data fix how often the exposure is reported, so the true exposure's
/// parameters lie on a curved ridge along the accuracies. Each is written as a rough guess at its place on that ridge plus an unknown.
/// The guesses change how well the chains mix and never the posterior, as every Jacobian is added.
/// </summary>
internal sealed class PeopleCoordinates
{
    // invlogit(x) is close to Φ(0.588 x), so averaging it over N(μ, σ) divides μ by about the root of 1 + 0.346 σ².
    private const double LogisticToNormal = 0.346;

    // These left the least correlation among the unknowns in simulated studies.
    private const double SpreadPower = 1.3, TrustInGuess = 0.8, ShareOfIndirectEffect = 0.6, Rounding = 0.1, Caution = 20;

    private readonly Model _model;
    private readonly double _share;
    private readonly Func<Person, double> _surprise;
    private readonly Expr _stretch, _offRidge;

    public PeopleCoordinates(Model model, MatchedPeople people, AccuracyPriors priors)
    {
        Person[] answered = [.. people.Sets.SelectMany(set => set).Where(person => person.HasReport)];
        (_model, _share, _surprise) = (model, ShareExposed(answered, ofCases: false), Residuals(answered));
        int controls = answered.Count(person => !person.IsCase);
        RareExposure? rare = RareExposure.Declare(model, _share, priors);
        Accuracy = new ReportAccuracy(model, priors, rare?.FreeSpecificity);
        (Expr ofControls, _stretch) = Corrected(_share, controls, Accuracy.Controls);
        Expr ofCases = Corrected(ShareExposed(answered, ofCases: true), controls, Accuracy.Cases).LogOdds;

        // The data cannot tell one small σ from another, which gives its log a long tail. The square shortens it.
        Expr freeSpread = Unknown("free_spread"), shortfall = Log1pExp(-freeSpread);
        LogSpread = freeSpread - Square(shortfall) + (SpreadPower * Log(_stretch));
        model.AddLogDensity(Log1p(2 * shortfall * InvLogit(-freeSpread)));
        Expr widening = Sqrt(1 + (LogisticToNormal * Exp(2 * LogSpread)));
        _offRidge = _stretch * (rare is null ? Unknown("free_mean") : rare.LogOddsOfReport - Math.Log(_share / (1 - _share)));
        Mean = widening * (rare?.LogOddsOfExposure(Accuracy.Controls) ?? ofControls + _offRidge);
        LogOddsRatio = widening * (ofCases - ofControls - _offRidge + (_stretch * Unknown("free_odds_ratio")));
        Slopes = people.Terms.Length == 0 ? null : widening * _stretch * Unknown("free_slopes", people.Terms.Length);

        // Through the exposure, a covariate raises the odds of disease by γ times the difference between cases' and controls' prevalence.
        Effects = people.Effects.Length == 0
            ? null
            : Unknown("free_effects", people.Effects.Length)
                - (ShareOfIndirectEffect * Slopes![people.Effects] * (InvLogit(ofCases) - InvLogit(ofControls)));
        int widened = 2 + people.Terms.Length;
        model.AddLogDensity((widened * Log(widening)) + ((rare is null ? widened : widened - 1) * Log(_stretch)));
    }

    public ReportAccuracy Accuracy { get; }

    public Expr LogOddsRatio { get; }

    /// <summary>μ.</summary>
    public Expr Mean { get; }

    /// <summary>log σ.</summary>
    public Expr LogSpread { get; }

    /// <summary>β, or null if no covariate has one.</summary>
    public Expr? Effects { get; }

    /// <summary>γ, or null without covariates.</summary>
    public Expr? Slopes { get; }

    /// <summary>
    /// Declares each set's a, with its prior. The unknown is its distance from a normal guess at its posterior, which is the non-centred
    /// form for a set that says little and the centred form for one that says much.
    /// </summary>
    public Expr Intercepts(SetBlock block, int index)
    {
        double[] sizes = Array.ConvertAll(block.Sets, set => (double)set.Count(person => person.HasReport));
        double[] surprises = Array.ConvertAll(block.Sets, set => set.Where(person => person.HasReport).Sum(_surprise));
        Expr spread = Exp(LogSpread), squared = Square(spread);
        Expr information = (block.IsAligned ? (Expr)sizes.Average() : sizes) * (_share * (1 - _share) / Square(_stretch));
        information /= 1 + (LogisticToNormal * squared);
        Expr variance = 1 / (1 + (information * squared));
        Expr guess = TrustInGuess * spread * variance * ((surprises / _stretch) - (information * _offRidge));
        Expr standard = guess + (Sqrt(variance) * Unknown(Invariant($"free_sets_{index}"), sizes.Length));
        _model.AddLogDensity(-Sum(Square(standard)) / 2);
        _model.AddLogDensity((block.IsAligned ? sizes.Length : 1) * Log(variance) / 2);
        return Mean + (spread * standard);
    }

    private static double ShareExposed(Person[] people, bool ofCases) =>
        (people.Sum(person => person.IsCase == ofCases ? person.Report : 0) + 0.5) / (people.Count(person => person.IsCase == ofCases) + 1);

    /// <summary>The log odds of exposure that would give this share of reports, and its slope against the log odds of a report.</summary>
    private static (Expr LogOdds, Expr Stretch) Corrected(double share, int controls, GroupAccuracy accuracy)
    {
        // Kept above 0, smoothly, where the errors alone would give more than the share. The less sure the share, the softer the bend.
        Expr Positive(Expr x, double scale) => (x + Sqrt(Square(x) + (scale * ((Rounding * scale) + (Caution / controls))))) / 2;
        Expr aboveFloor = Positive(share - (1 - accuracy.Specificity.Value), share);
        Expr belowCeiling = Positive(accuracy.Sensitivity.Value - share, 1 - share);
        return (Log(aboveFloor / belowCeiling), share * (1 - share) * ((1 / aboveFloor) + (1 / belowCeiling)));
    }

    /// <summary>Each report less its least-squares fit to the covariates and to being a case.</summary>
    private static Func<Person, double> Residuals(Person[] people)
    {
        static double[] Row(Person person) => [1, person.IsCase ? 1 : 0, .. person.Z];
        Matrix<double> rows = Matrix<double>.Build.DenseOfRowArrays(people.Select(Row));
        Vector<double> slopes = (rows.TransposeThisAndMultiply(rows) + (0.01 * Matrix<double>.Build.DenseIdentity(rows.ColumnCount)))
            .Solve(rows.TransposeThisAndMultiply(Vector<double>.Build.DenseOfEnumerable(people.Select(person => person.Report))));
        return person => person.Report - (slopes * Vector<double>.Build.Dense(Row(person)));
    }

    private Expr Unknown(string name, int? length = null) => _model.Parameter(name, Flat(), length, keep: false);
}
