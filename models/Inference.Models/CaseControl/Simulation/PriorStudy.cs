using MathNet.Numerics;

namespace Inference.Models.CaseControl;

/// <summary>
/// A truth from the priors of the corrected model of people, and a study from that model, as a check of calibration needs.
/// </summary>
internal static class PriorStudy
{
    /// <param name="layout">
    /// The sizes of sets, the kinds of covariate and the shares validated and blank. The rest of it is not used.
    /// </param>
    /// <param name="sets">The number of sets.</param>
    /// <param name="priors">The fit's priors.</param>
    /// <param name="random">The source of randomness.</param>
    public static (Dictionary<string, double> Truth, MatchedPeople People) Draw(
        PopulationTruth layout, int sets, CaseControlOptions priors, RandomStream random)
    {
        // The priors are in units of the sample's own covariates, so those come first.
        CovariateTerm[] terms = [.. layout.Covariates.Select(each => new CovariateTerm(each.Name, each.Name))];
        Person[][] raw = [.. Enumerable.Range(0, sets).Select(_ => Enumerable.Range(0, layout.Cases + layout.Controls)
            .Select(_ => new Person(false, 0, null, Population.DrawCovariates(layout, random))).ToArray())];
        var scaled = MatchedPeople.Standardised(raw, terms);

        (double sn, double sp, double caseSn, double caseSp) = AccuracyPriors.Of(priors).Draw(random);
        layout = layout with { Sensitivity = sn, Specificity = sp, CaseSensitivity = caseSn, CaseSpecificity = caseSp };
        double ratio = Math.Exp(BetaPrior.OfOddsRatio(priors.OddsRatioPrior).LogitOfQuantile(random.NextDouble()));
        double Coefficient() => PeopleModel.CoefficientScale * random.NextNormal();
        double mean = Coefficient(), spread = PeopleModel.SpreadScale * Math.Abs(random.NextNormal());
        double[] effects = Array.ConvertAll(terms, _ => Coefficient()), slopes = Array.ConvertAll(terms, _ => Coefficient());

        Person[] DrawSet(Person[] set, int index)
        {
            static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();
            double intercept = mean + (spread * random.NextNormal());
            double[] p = Array.ConvertAll(set, person => SpecialFunctions.Logistic(intercept + Dot(slopes, person.Z)));
            bool[] isCase = Choose(
                [.. set.Select((person, k) => Math.Exp(Dot(effects, person.Z)) * (1 - p[k] + (ratio * p[k])))], layout.Cases, random);

            // Standardising sorted the set, and kept the order of each covariate's values.
            Person[] originals = [.. raw[index].Order(Comparer<Person>.Create((a, b) => a.Z.AsSpan().SequenceCompareTo(b.Z)))];
            return [.. originals.Select((person, k) => Population.Interview(
                layout, isCase[k], random.NextDouble() < (isCase[k] ? ratio * p[k] / (1 - p[k] + (ratio * p[k])) : p[k]), person.Z,
                random))];
        }

        Dictionary<string, double> truth = new()
        {
            [MatchedSetsModel.OddsRatio] = ratio,
            [MatchedSetsModel.Sensitivity] = sn,
            [MatchedSetsModel.Specificity] = sp,
            [ReportAccuracy.CaseSensitivity] = caseSn,
            [ReportAccuracy.CaseSpecificity] = caseSp,
            [PeopleModel.ExposureMean] = mean,
            [PeopleModel.ExposureSpread] = spread,
        };
        foreach ((int i, CovariateTerm term) in scaled.Terms.Index())
        {
            truth[$"{PeopleModel.CovariateOddsRatio}[{term.Name}]"] = Math.Exp(effects[i] / term.Unit);
            truth[$"{PeopleModel.ExposureSlope}[{term.Name}]"] = slopes[i] / term.Unit;
        }

        return (truth, MatchedPeople.Standardised([.. scaled.Sets.Select(DrawSet)], terms));
    }

    /// <summary>Chooses so many people, each choice with a chance in proportion to the product of their weights.</summary>
    private static bool[] Choose(double[] weights, int count, RandomStream random)
    {
        // ways[k, j] sums over the choices of j among the first k people.
        double scale = count / weights.Sum();
        double[,] ways = new double[weights.Length + 1, count + 1];
        for (int k = 0; k <= weights.Length; k++)
        {
            ways[k, 0] = 1;
            for (int j = 1; j <= Math.Min(k, count); j++)
            {
                ways[k, j] = ways[k - 1, j] + (scale * weights[k - 1] * ways[k - 1, j - 1]);
            }
        }

        bool[] chosen = new bool[weights.Length];
        for (int k = weights.Length; count > 0; k--)
        {
            chosen[k - 1] = random.NextDouble() * ways[k, count] >= ways[k - 1, count];
            count -= chosen[k - 1] ? 1 : 0;
        }

        return chosen;
    }
}
