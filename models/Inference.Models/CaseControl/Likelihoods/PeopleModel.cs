using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>
/// Matched sets person by person. Within a set the odds of disease go as exp(β · z) λ^x, for covariates z and a true exposure x.
/// Someone who is not a case is truly exposed with chance p = invlogit(a + γ · z), where the sets' a are N(μ, σ).
/// </summary>
internal static class PeopleModel
{
    public const string CovariateOddsRatio = "covariate_odds_ratio", ExposureSlope = "exposure_slope";
    public const string ExposureMean = "exposure_log_odds", ExposureSpread = "exposure_spread";

    /// <summary>The standard deviations of the priors: that of β, γ and μ, and that of σ.</summary>
    public const double CoefficientScale = 2.5, SpreadScale = 1.5;

    /// <summary>The conditional likelihood of the reports, as if they were true.</summary>
    /// <param name="people">The data.</param>
    /// <param name="oddsRatio">
    /// The prior for one unit of the exposure. The vague one, null, is for two standard deviations of a number.
    /// </param>
    public static Model WithoutErrors(MatchedPeople people, BetaPrior? oddsRatio)
    {
        var model = new Model();
        Expr slope = model.Parameter("log_odds_ratio", Flat(), keep: false), logRatio = slope / people.ExposureUnit;
        model.AddLogDensity(oddsRatio?.LogDensityOfLogit(logRatio) ?? BetaPrior.Uniform.LogDensityOfLogit(slope));
        model.Track(MatchedSetsModel.OddsRatio, Exp(logRatio));
        Expr coefficients = Effects(model, people, FreeEffects(model, people)) is { } effects ? Concat(slope, effects) : Concat(slope);
        foreach (SetBlock block in SetBlock.Of(people.Reported))
        {
            model.AddLogDensity(-block.LogDivisor(block.RelativeOdds(people.RowOf, coefficients)));
        }

        return model;
    }

    /// <summary>With misreporting. The true exposures are summed out, and each set's a is an unknown.</summary>
    public static Model WithErrors(MatchedPeople people, BetaPrior oddsRatio, AccuracyPriors priors)
    {
        var model = new Model();
        var unknowns = new PeopleCoordinates(model, people, priors);
        model.AddLogDensity(oddsRatio.LogDensityOfLogit(unknowns.LogOddsRatio));
        Expr ratio = model.Track(MatchedSetsModel.OddsRatio, Exp(unknowns.LogOddsRatio));
        Expr? effects = Effects(model, people, unknowns.Effects);
        AddExposurePriors(model, people, unknowns.Mean, unknowns.LogSpread, unknowns.Slopes);
        foreach ((int index, SetBlock block) in SetBlock.Of(people.Sets).Index())
        {
            model.AddLogDensity(
                Likelihood(people, block, ratio, effects, unknowns.Slopes, unknowns.Accuracy)(unknowns.Intercepts(block, index), false));
        }

        return model;
    }

    /// <summary>
    /// The same model for a search of its peak, which starts with <see cref="HeldSensitivities"/>. A peak over the a of small sets would
    /// lie far from the posterior's mass, so those are summed out on a grid.
    /// </summary>
    public static Model ToSearch(MatchedPeople people, BetaPrior oddsRatio, AccuracyPriors priors)
    {
        const int FewestToKeep = 15;
        var model = new Model();
        var held = HeldSensitivities.Declare(model, oddsRatio);
        var accuracy = new ReportAccuracy(model, priors, held: held);
        Expr mean = model.Parameter("mean", Flat()), logSpread = model.Parameter("log_spread", Flat()), spread = Exp(logSpread);
        Expr? slopes = people.Terms.Length == 0 ? null : model.Parameter("slopes", Flat(), length: people.Terms.Length);
        Expr? effects = Effects(model, people, FreeEffects(model, people));
        AddExposurePriors(model, people, mean, logSpread, slopes);
        foreach (SetBlock block in SetBlock.Of(people.Sets))
        {
            Func<Expr, bool, Expr> likelihood = Likelihood(people, block, Exp(held.LogOddsRatio), effects, slopes, accuracy);
            double size = block.Sets.Average(set => set.Length);
            if (block.Cases.Max() > 1 && size >= FewestToKeep)
            {
                model.AddLogDensity(likelihood(mean + (spread * model.Parameter("sets", Normal(0, 1), length: block.Sets.Length)), false));
                continue;
            }

            // The trapezoid rule out to four standard deviations. A larger set says more about its a, and needs a finer grid.
            int steps = (int)Math.Min(16, 2 + Math.Sqrt(size));
            double[] nodes = [.. Enumerable.Range(-steps, (2 * steps) + 1).Select(step => 4.0 * step / steps)];
            model.AddLogDensity(nodes.Select(z => likelihood(mean + (spread * z), true) - (z * z / 2)).Aggregate(LogSumExp));
        }

        return model;
    }

    private static Expr? FreeEffects(Model model, MatchedPeople people) =>
        people.Effects.Length == 0 ? null : model.Parameter("effects", Flat(), length: people.Effects.Length, keep: false);

    /// <summary>Adds the prior of β, and keeps the odds ratios for each original unit.</summary>
    private static Expr? Effects(Model model, MatchedPeople people, Expr? effects)
    {
        if (effects is null)
        {
            return null;
        }

        CovariateTerm[] terms = Array.ConvertAll(people.Effects, term => people.Terms[term]);
        model.AddLogDensity(-Square(effects / CoefficientScale) / 2);
        model.Track(
            CovariateOddsRatio, Exp(effects / Array.ConvertAll(terms, term => term.Unit)), Array.ConvertAll(terms, term => term.Name));
        return effects;
    }

    private static void AddExposurePriors(Model model, MatchedPeople people, Expr mean, Expr logSpread, Expr? slopes)
    {
        model.Track(ExposureMean, mean);
        Expr spread = model.Track(ExposureSpread, Exp(logSpread));
        model.AddLogDensity(logSpread - (Square(spread / SpreadScale) / 2) - (Square(mean / CoefficientScale) / 2));
        if (slopes is not null)
        {
            model.AddLogDensity(-Square(slopes / CoefficientScale) / 2);
            model.Track(
                ExposureSlope, slopes / Array.ConvertAll(people.Terms, term => term.Unit),
                Array.ConvertAll(people.Terms, term => term.Name));
        }
    }

    /// <summary>A block's log likelihood as a function of its sets' a, and of whether it is wanted set by set.</summary>
    public static Func<Expr, bool, Expr> Likelihood(
        MatchedPeople people, SetBlock block, Expr ratio, Expr? effects, Expr? slopes, ReportAccuracy accuracy)
    {
        Expr[] odds = block.RelativeOdds(people.EffectsOf, effects);
        Expr[] logits = block.Linear(Array.ConvertAll(block.Slots, slot => Array.ConvertAll(slot.People, person => person.Z)), slopes);
        (Expr IfUnexposed, Expr IfExposed)[] reports = [.. block.Slots.Select(slot => slot == block.Slots[0]
            ? (ChanceOfReport(slot, false, accuracy.Cases.Specificity), ratio * ChanceOfReport(slot, true, accuracy.Cases.Sensitivity))
            : (ChanceOfReport(slot, false, accuracy.Controls.Specificity), ChanceOfReport(slot, true, accuracy.Controls.Sensitivity)))];
        return (intercepts, bySet) =>
        {
            // With the odds o = p / (1 - p), everything of a person's is a fraction over 1 + o.
            Expr[] exposed = [.. block.Slots.Zip(logits, (slot, logit) => Exp(block.Spread(intercepts, slot) + logit))];
            return block.LogRatio(
                [.. exposed.Zip(reports, (o, q) => q.IfUnexposed + (o * q.IfExposed))],
                [.. exposed.Zip(odds, (o, own) => own * (1 + (ratio * o)))],
                Array.ConvertAll(exposed, o => 1 + o),
                bySet);
        };
    }

    /// <summary>
    /// The chance of each person's report given a true exposure: 1 for a blank, and 0 where validation rules that exposure out.
    /// </summary>
    private static Expr ChanceOfReport(SetBlock.Slot slot, bool exposed, Chance correct)
    {
        (double Constant, double Slope)[] lines = Array.ConvertAll<Person, (double, double)>(slot.People, person => person switch
        {
            _ when person.Truth == !exposed => (0, 0),
            { HasReport: false } => (1, 0),
            _ => (person.Report == 1) == exposed ? (0, 1) : (1, -1),
        });
        return Array.ConvertAll(lines, line => line.Constant) + (correct.Value * Array.ConvertAll(lines, line => line.Slope));
    }
}
