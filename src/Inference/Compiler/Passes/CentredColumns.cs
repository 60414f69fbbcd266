namespace Inference.Compiler.Passes;

/// <summary>Weighted columns of data, summarised in each group by their means and by the triangular factor of what is left.</summary>
internal sealed class CentredColumns
{
    private readonly double[][] _columns;
    private readonly double[]? _roots;
    private readonly RowGroups _groups;

    public CentredColumns(double[][] columns, double[]? weights, RowGroups groups)
    {
        (_columns, _groups, _roots) = (columns, groups, weights is null ? null : Array.ConvertAll(weights, Math.Sqrt));
        GroupWeights = groups.Totals(weights);
        (Means, MeanErrors) = (new double[columns.Length][], new double[columns.Length][]);
        for (int k = 0; k < columns.Length; k++)
        {
            double[] rough = MeanOf(columns[k], weights, new double[groups.Count]);
            Means[k] = [.. rough.Zip(MeanOf(columns[k], weights, rough), (mean, correction) => mean + correction)];
            MeanErrors[k] = MeanOf(columns[k], weights, Means[k]);
        }
    }

    public double[] GroupWeights { get; }

    /// <summary>For each column, its mean in each group.</summary>
    public double[][] Means { get; }

    /// <summary>What rounding took from those means.</summary>
    public double[][] MeanErrors { get; }

    public double[] PooledTriangle() => TriangleOf(null);

    public double[][] GroupTriangles()
    {
        ILookup<int, int> members = Enumerable.Range(0, _groups.GroupOf.Length).ToLookup(row => _groups.GroupOf[row]);
        return [.. Enumerable.Range(0, _groups.Count).Select(group => TriangleOf([.. members[group]]))];
    }

    private double[] MeanOf(double[] column, double[]? weights, double[] shifts)
    {
        (double[] sums, int[] groupOf) = (new double[shifts.Length], _groups.GroupOf);
        for (int row = 0; row < column.Length; row++)
        {
            sums[groupOf[row]] += (weights?[row] ?? 1) * (column[row] - shifts[groupOf[row]]);
        }

        return [.. sums.Zip(GroupWeights, (sum, weight) => sum / weight)];
    }

    private double[] TriangleOf(
        int[]? rows) => Columns.Triangle(_columns.Length, rows?.Length ?? _groups.GroupOf.Length, (k, start, block) =>
    {
        (double[] column, double[] means, double[] errors) = (_columns[k], Means[k], MeanErrors[k]);
        for (int i = 0; i < block.Length; i++)
        {
            int row = rows?[start + i] ?? (start + i), group = _groups.GroupOf[row];
            block[i] = (_roots?[row] ?? 1) * (column[row] - means[group] - errors[group]);
        }
    });
}
