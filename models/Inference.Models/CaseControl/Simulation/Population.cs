using Inference.Models.Tables;
using MathNet.Numerics;

namespace Inference.Models.CaseControl;

/// <summary>
/// Draws matched sets as a study would: people of one stratum fall ill or not, and the first cases and controls are taken. It shares no
/// formula with the fit.
/// </summary>
internal static class Population
{
    private const int MostTriesForOnePerson = 1_000_000;
    private const double MostPeople = 5_000_000;

    public static SimulatedPeople Draw(PopulationTruth truth, int sets, RandomStream random)
    {
        Check(truth, sets);
        return new([.. Enumerable.Range(0, sets).Select(_ => DrawSet(truth, random))], [.. truth.Covariates.Select(each => each.Name)]);
    }

    public static double[] DrawCovariates(PopulationTruth truth, RandomStream random) =>
        [.. truth.Covariates.Select(
            each => each.Prevalence is { } share ? Convert.ToDouble(random.NextDouble() < share) : random.NextNormal())];

    /// <summary>What the study learns of someone.</summary>
    public static Person Interview(PopulationTruth truth, bool isCase, bool isExposed, double[] covariates, RandomStream random)
    {
        double? ofCases = isExposed ? truth.CaseSensitivity : truth.CaseSpecificity;
        double ofAll = isExposed ? truth.Sensitivity : truth.Specificity;
        double correct = isCase ? ofCases ?? ofAll : ofAll;
        double report = Convert.ToDouble((random.NextDouble() < correct) == isExposed);
        return new(
            isCase, random.NextDouble() < truth.BlankReports ? double.NaN : report,
            random.NextDouble() < truth.Validated ? isExposed : null, covariates);
    }

    public static void Check(PopulationTruth truth, int sets)
    {
        Require.That(sets >= 1, sets, "The number of sets", "at least 1");
        Require.That(truth.Cases is >= 1 and <= 100, truth.Cases, "The number of cases in a set", "from 1 to 100");
        Require.That(truth.Controls is >= 1 and <= 100, truth.Controls, "The number of controls in a set", "from 1 to 100");
        double people = (double)sets * (truth.Cases + truth.Controls);
        Require.That(people <= MostPeople, people, "The number of people", "at most 5,000,000");
        Require.Positive(truth.OddsRatio, "The odds ratio");
        Require.NotNegative(truth.SetSpread, "The spread between sets");
        Inside(truth.Prevalence, "The prevalence");
        Inside(truth.Risk, "The risk of disease");
        (double? Value, string What)[] chances =
        [
            (truth.Sensitivity, "The sensitivity"), (truth.Specificity, "The specificity"),
            (truth.CaseSensitivity, "The cases' sensitivity"), (truth.CaseSpecificity, "The cases' specificity"),
            (truth.Validated, "The share validated"), (truth.BlankReports, "The share of blank reports"),
        ];
        Array.ForEach(chances, each => Require.That(each.Value is null or (>= 0 and <= 1), each.Value ?? 0, each.What, "from 0 to 1"));

        HashSet<string> names = [.. SimulatedPeople.OwnColumns.Select(Names.Key)];
        foreach (SimulatedCovariate covariate in truth.Covariates)
        {
            string name = SafeText.Quote(covariate.Name);
            Require.That(
                !string.IsNullOrWhiteSpace(covariate.Name) && names.Add(Names.Key(covariate.Name)),
                $"A covariate's name is {name}, which is blank or that of another column.");
            Require.Positive(covariate.OddsRatio, $"The odds ratio of {name}");
            Require.Positive(covariate.ExposureOddsRatio, $"The exposure odds ratio of {name}");
            Inside(covariate.Prevalence ?? 0.5, $"The prevalence of {name}");
        }

        static void Inside(double value, string what) => Require.That(value is > 0 and < 1, value, what, "above 0 and below 1");
    }

    private static Person[] DrawSet(PopulationTruth truth, RandomStream random)
    {
        double stratum = SpecialFunctions.Logit(truth.Prevalence) + (truth.SetSpread * random.NextNormal());
        Person Next(bool wantsCase)
        {
            for (int tries = 0; tries < MostTriesForOnePerson; tries++)
            {
                double[] z = DrawCovariates(truth, random);
                (double ofExposure, double ofDisease) = (stratum, SpecialFunctions.Logit(truth.Risk));
                for (int i = 0; i < z.Length; i++)
                {
                    double centred = z[i] - (truth.Covariates[i].Prevalence ?? 0);
                    ofExposure += centred * Math.Log(truth.Covariates[i].ExposureOddsRatio);
                    ofDisease += centred * Math.Log(truth.Covariates[i].OddsRatio);
                }

                bool isExposed = random.NextDouble() < SpecialFunctions.Logistic(ofExposure);
                if ((random.NextDouble() < SpecialFunctions.Logistic(ofDisease + (isExposed ? Math.Log(truth.OddsRatio) : 0))) == wantsCase)
                {
                    return Interview(truth, wantsCase, isExposed, z, random);
                }
            }

            throw new InputException(
                $"A million people of the population held no {(wantsCase ? "case" : "control")}. Give a less extreme risk.");
        }

        return [.. Enumerable.Range(0, truth.Cases + truth.Controls).Select(place => Next(place < truth.Cases))];
    }
}
