using Inference.Models.Tables;
using Inference.Results;
using MathNet.Numerics.LinearAlgebra;

namespace Inference.Models.CaseControl;

/// <summary>Finds the covariates whose odds ratios the matched sets cannot tell, takes those away, and says so.</summary>
internal static class TermScreen
{
    // Shares of a column's variation that the columns before it leave unexplained.
    private const double Exact = 1e-9, Nearly = 0.01;

    // Below this, the odds ratio for one unit is too large to read, and soon too large for a double.
    private const double SmallestUnit = 0.02;

    public static (MatchedPeople People, List<Finding> Findings) Apply(MatchedPeople people, string exposure)
    {
        // Column 0 is the exposure, and column t + 1 is term t.
        Matrix<double> within = Products(people.Reported, person => [person.Report / people.ExposureUnit, .. person.Z]);
        Matrix<double> overall = Products([[.. people.Sets.SelectMany(set => set)]], person => [0, .. person.Z]);
        string[] names = [exposure, .. people.Terms.Select(term => term.Name)];
        List<int> withEffect = within[0, 0] > 0 ? [0] : [], kept = [];
        List<CovariateTerm> constant = [];
        List<Finding> findings = [];
        var terms = new CovariateTerm?[people.Terms.Length];
        foreach ((int place, CovariateTerm term) in people.Terms.Index())
        {
            int column = place + 1;
            bool isConstant = within[column, column] <= Exact * overall[column, column];
            (double left, int[] partners) = isConstant ? (0, []) : Regress(within, column, withEffect);
            if (isConstant)
            {
                constant.Add(term);
            }
            else if (left < Nearly)
            {
                findings.Add(Collinear(term.Name, Names.List([.. partners.Select(partner => names[partner])]), left < Exact));
            }

            bool hasEffect = left >= Exact;
            if (hasEffect || (overall[column, column] > 0 && !partners.Contains(0) && Regress(overall, column, kept).Left >= Exact))
            {
                terms[place] = term with { HasEffect = hasEffect };
                kept.Add(column);
                withEffect.AddRange(hasEffect ? [column] : []);
            }
        }

        findings.AddRange(constant.GroupBy(term => term.Covariate).SelectMany(group =>
            group.Count() == people.Terms.Count(term => term.Covariate == group.Key) ? [group.Key] : group.Select(term => term.Name))
            .Select(Constant));
        findings.AddRange(terms.Where(term => term is { HasEffect: true, Unit: < SmallestUnit }).Select(term => TinyScale(term!.Name)));
        findings.AddRange(people.ExposureUnit < SmallestUnit ? [TinyScale(exposure)] : []);
        return (people.WithTerms(terms), findings);
    }

    private static Finding Collinear(string name, string partners, bool exactly) => (exactly
        ? Found.Input(
            "collinear-covariates",
            $"The covariate {SafeText.Quote(name)} is collinear with {partners}: within sets it follows from them, "
            + "so it has no odds ratio, and theirs hold its effect too.",
            "Give only one of them.")
        : Found.Input(
            "collinear-covariates",
            $"The covariate {SafeText.Quote(name)} is nearly collinear with {partners}, "
            + "so the data can hardly tell their odds ratios apart.",
            "Do not read those one by one, or give only one of them.")).About(name);

    private static Finding Constant(string name) => Found.Input(
        "constant-covariate",
        $"The covariate {SafeText.Quote(name)} is constant within every set, so it has no odds ratio: the matching allows for it already.")
        .About(name);

    private static Finding TinyScale(string name) => Found.Input(
        "covariate-scale",
        $"The values of {SafeText.Quote(name)} differ by far less than 1, so its odds ratio for one unit lies far outside the data.",
        "Multiply the column by 100 or 1,000.").About(name);

    /// <summary>The sums of products of the columns, each taken about its mean in the group.</summary>
    private static Matrix<double> Products(Person[][] groups, Func<Person, double[]> rowOf)
    {
        // Differences from the first row make a constant column exactly 0.
        Matrix<double> rows = Matrix<double>.Build.DenseOfRowVectors(groups.SelectMany(group =>
        {
            Vector<double> first = Vector<double>.Build.Dense(rowOf(group[0]));
            Vector<double>[] own = Array.ConvertAll(group, person => Vector<double>.Build.Dense(rowOf(person)) - first);
            Vector<double> mean = own.Aggregate((sum, row) => sum + row) / own.Length;
            return own.Select(row => row - mean);
        }));
        return rows.TransposeThisAndMultiply(rows);
    }

    /// <summary>The share of a column that others leave unexplained, and those of them that do the explaining.</summary>
    private static (double Left, int[] Partners) Regress(Matrix<double> products, int column, List<int> on)
    {
        if (on.Count == 0)
        {
            return (1, []);
        }

        double Correlation(int a, int b) => products[a, b] / Math.Sqrt(products[a, a] * products[b, b]);
        Vector<double> shared = Vector<double>.Build.Dense(on.Count, i => Correlation(on[i], column));
        Vector<double> slopes = Matrix<double>.Build.Dense(on.Count, on.Count, (i, j) => Correlation(on[i], on[j])).Solve(shared);
        double left = 1 - (slopes * shared), least = left < Exact ? 1e-4 : 0.1 * slopes.InfinityNorm();
        return (left, [.. on.Where((_, i) => Math.Abs(slopes[i]) > least)]);
    }
}
