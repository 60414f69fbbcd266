using System.Text.Json;
using Inference.Models.CaseControl;
using MathNet.Numerics;

namespace Inference.Models.Tests.CaseControl;

/// <summary>The model's formulas written out plainly, and the reference results of the lung cancer study.</summary>
internal static class Oracle
{
    public static JsonElement Reference { get; } = TestFiles.ReferenceJson("case-control.json");

    public static Exposure Exposure(string name)
    {
        JsonElement row = Reference.GetProperty(name);
        double[] prior = row.GetProperty("or_prior").Deserialize<double[]>();
        return new Exposure(
            name, row.GetProperty("counts").Deserialize<int[]>())
        { OddsRatioPrior = prior is null ? null : new(prior[0], prior[1]) };
    }

    public static double Number(this JsonElement json, string key) => json.GetProperty(key).GetDouble();

    /// <summary>The chance of each reported cell, by the sum over all true cells and all errors.</summary>
    public static double[] Cells(CaseControlTruth truth)
    {
        int controls = truth.Zeta.Count - 2;
        double[] cells = new double[2 * (controls + 1)];
        for (int i = 0; i <= 1; i++)
        {
            for (int j = 0; j <= controls; j++)
            {
                int t = i + j;
                double share = i == 1 ? t * truth.OddsRatio : controls + 1 - t;
                double theta = truth.Zeta[t] * share / ((t * truth.OddsRatio) + controls + 1 - t);
                double caseReports = i == 1 ? truth.CaseSensitivity ?? truth.Sensitivity : 1 - (truth.CaseSpecificity ?? truth.Specificity);
                for (int found = 0; found <= j; found++)
                {
                    for (int invented = 0; invented <= controls - j; invented++)
                    {
                        double chance =
                            theta * Binomial(found, j, truth.Sensitivity) * Binomial(invented, controls - j, 1 - truth.Specificity);
                        cells[found + invented] += chance * (1 - caseReports);
                        cells[controls + 1 + found + invented] += chance * caseReports;
                    }
                }
            }
        }

        return cells;
    }

    /// <summary>The posterior of the odds ratio without misclassification and with the uniform prior, on a fine grid.</summary>
    public static (double Mean, Func<double, double> Cdf) CrudePosterior(Exposure exposure)
    {
        double[] ratios = [.. Enumerable.Range(-6000, 12001).Select(step => Math.Exp(step / 500.0))];
        double[] logs = Array.ConvertAll(ratios, ratio => Math.Log(ratio / ((1 + ratio) * (1 + ratio))) + exposure.Groups.Sum(group =>
        {
            double[] flat = [.. Enumerable.Repeat(1.0, group.Controls + 2)];
            return Cells(new CaseControlTruth { OddsRatio = ratio, Zeta = flat }).Zip(group.Counts, (p, n) => n * Math.Log(p)).Sum();
        }));
        double top = logs.Max();
        double[] weights = Array.ConvertAll(logs, log => Math.Exp(log - top));
        double total = weights.Sum();
        return (ratios.Zip(weights, (x, w) => x * w).Sum() / total, x => weights.Where((_, i) => ratios[i] < x).Sum() / total);
    }

    /// <summary>Asserts that the share of the draws below a known quantile is its probability.</summary>
    public static void HasQuantile(
        Posterior posterior, string name, double quantile, double probability, double referenceDraws = double.PositiveInfinity)
    {
        ParameterSummary below =
            posterior.With("below", Array.ConvertAll(posterior.Draws(name), x => x < quantile ? 1.0 : 0)).Summary()["below"];
        double spread = Math.Sqrt(probability * (1 - probability));
        Near.MonteCarlo(
            probability, below.Mean, spread / Math.Sqrt(below.EssBulk), spread / Math.Sqrt(referenceDraws), $"{name} at {probability}");
    }

    private static double Binomial(int k, int n, double p) => SpecialFunctions.Binomial(n, k) * Math.Pow(p, k) * Math.Pow(1 - p, n - k);
}
