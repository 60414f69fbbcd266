using Inference.Models.Tables;
using MathNet.Numerics;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>Makes matched studies whose truth is known, to check the analysis or to plan a study's size.</summary>
public static class CaseControlSimulator
{
    /// <summary>Simulates a study, person by person.</summary>
    public static Exposure Simulate(CaseControlTruth truth, int sets, RandomStream random, string name = "exposure")
    {
        ArgumentNullException.ThrowIfNull(truth);
        ArgumentNullException.ThrowIfNull(random);
        Check(truth, sets);
        int controls = truth.Zeta.Count - 2, people = controls + 1;
        int Report(bool exposed, double? sensitivity = null, double? specificity = null) =>
            random.NextDouble() < (exposed ? sensitivity ?? truth.Sensitivity : 1 - (specificity ?? truth.Specificity)) ? 1 : 0;

        int[] counts = new int[2 * people];
        for (int set = 0; set < sets; set++)
        {
            int exposed = 0;
            for (double left = random.NextDouble() - truth.Zeta[0]; left > 0 && exposed < people; left -= truth.Zeta[exposed])
            {
                exposed++;
            }

            bool caseIsExposed = random.NextDouble() * ((exposed * truth.OddsRatio) + people - exposed) < exposed * truth.OddsRatio;
            int exposedControls = exposed - (caseIsExposed ? 1 : 0), reports = 0;
            for (int control = 0; control < controls; control++)
            {
                reports += Report(control < exposedControls);
            }

            counts[MatchedCounts.Cell(controls, Report(caseIsExposed, truth.CaseSensitivity, truth.CaseSpecificity), reports)]++;
        }

        return new Exposure(name, counts);
    }

    /// <summary>Draws matched sets from a population with confounders, and interviews their people.</summary>
    public static SimulatedPeople SimulatePeople(PopulationTruth truth, int sets, RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(truth);
        ArgumentNullException.ThrowIfNull(random);
        return Population.Draw(truth, sets, random);
    }

    /// <summary>The ζ of a study in which every control is truly exposed with the same chance, whatever the set.</summary>
    public static IReadOnlyList<double> ZetaOf(int controls, double controlPrevalence, double oddsRatio)
    {
        CheckControls(controls);
        CheckOddsRatio(oddsRatio);
        CheckChance("The prevalence among controls", controlPrevalence);
        double p = controlPrevalence, amongCases = oddsRatio * p / ((oddsRatio * p) + 1 - p);
        double Controls(int m) =>
            m < 0 || m > controls ? 0 : SpecialFunctions.Binomial(controls, m) * Math.Pow(p, m) * Math.Pow(1 - p, controls - m);
        return [.. Enumerable.Range(0, controls + 2).Select(t => (amongCases * Controls(t - 1)) + ((1 - amongCases) * Controls(t)))];
    }

    /// <summary>An endless sequence of truths drawn from the priors of the corrected fit, as a check of calibration needs.</summary>
    /// <param name="controls">M, the number of controls in a set.</param>
    /// <param name="priors">The priors, with a sensitivity and a specificity.</param>
    /// <param name="random">The source of randomness.</param>
    public static IEnumerable<CaseControlTruth> DrawTruths(int controls, CaseControlOptions priors, RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(priors);
        ArgumentNullException.ThrowIfNull(random);
        CheckControls(controls);
        if (priors.Sensitivity is null || priors.Specificity is null)
        {
            throw new InputException("A truth is drawn from one set of priors, not from the grid. Give a sensitivity and a specificity.");
        }

        AccuracyPriors accuracy = AccuracyPriors.Of(priors);
        BetaPrior oddsRatio = BetaPrior.OfOddsRatio(priors.OddsRatioPrior);
        return Draw();

        IEnumerable<CaseControlTruth> Draw()
        {
            while (true)
            {
                (double sn, double sp, double caseSn, double caseSp) = accuracy.Draw(random);
                yield return new()
                {
                    OddsRatio = Math.Exp(oddsRatio.LogitOfQuantile(random.NextDouble())),
                    Zeta = DrawZeta(controls, random),
                    Sensitivity = sn,
                    Specificity = sp,
                    CaseSensitivity = priors.CaseSensitivity is null ? null : caseSn,
                    CaseSpecificity = priors.CaseSpecificity is null ? null : caseSp,
                };
            }
        }
    }

    // Rejection is exact, but for large sets next to no point of the simplex passes, and a chain on the prior stands in.
    private static double[] DrawZeta(int controls, RandomStream random)
    {
        const int MostControlsForRejection = 6;
        if (controls > MostControlsForRejection)
        {
            var prior = new Model();
            MatchedSetsModel.AddZeta(prior, controls);
            var chain = new SampleOptions { Chains = 1, Draws = 1, Thin = 100, TargetAcceptance = 0.95, Seed = random.NextInt64() };
            return prior.Sample(chain).Values(MatchedSetsModel.Zeta, 0);
        }

        double[] zeta = new double[controls + 2];
        for (int t = 0; t < zeta.Length; t++)
        {
            zeta[t] = -Math.Log(random.NextDouble());
            int middle = t - 1;
            if (middle >= 1
                && zeta[middle] * zeta[middle] * middle * (controls - middle + 1) > zeta[t - 2] * zeta[t] * t * (controls - middle + 2))
            {
                t = -1;
            }
        }

        double total = zeta.Sum();
        return Array.ConvertAll(zeta, weight => weight / total);
    }

    private static void Check(CaseControlTruth truth, int sets)
    {
        Require(sets >= 1, $"The number of sets is {sets}, but must be at least 1.");
        CheckControls(truth.Zeta.Count - 2);
        CheckOddsRatio(truth.OddsRatio);
        CheckChance("The sensitivity", truth.Sensitivity);
        CheckChance("The specificity", truth.Specificity);
        CheckChance("The cases' sensitivity", truth.CaseSensitivity ?? 1);
        CheckChance("The cases' specificity", truth.CaseSpecificity ?? 1);
        for (int t = 0; t < truth.Zeta.Count; t++)
        {
            CheckChance(Invariant($"Zeta[{t}]"), truth.Zeta[t]);
        }

        Require(Math.Abs(truth.Zeta.Sum() - 1) < 1e-6, $"Zeta adds up to {truth.Zeta.Sum()}, but its chances must add up to 1.");
    }

    private static void CheckControls(int controls)
    {
        Require(controls >= 1, $"A set has {controls} controls, but needs at least 1.");
        Limits.ControlsInSet.Check(controls, "A simulated set");
    }

    private static void CheckOddsRatio(double value) =>
        Require(value is > 0 and <= double.MaxValue, $"The odds ratio is {value}, but must be finite and above 0.");

    private static void CheckChance(string what, double value) =>
        Require(value is >= 0 and <= 1, $"{what} is {value}, but must be from 0 to 1.");

    private static void Require(bool holds, FormattableString message)
    {
        if (!holds)
        {
            throw new InputException(Invariant(message));
        }
    }
}
