namespace Inference.Models.CaseControl;

/// <summary>The exact conditional log likelihood of matched sets at some coefficients, with its score and its information.</summary>
internal sealed class ConditionalLikelihood
{
    private readonly double[] _coefficients;

    /// <param name="sets">Each set's number of cases, and its rows with those of the cases first.</param>
    /// <param name="coefficients">A log odds ratio for each column.</param>
    public ConditionalLikelihood(IEnumerable<(int Cases, double[][] Rows)> sets, double[] coefficients)
    {
        _coefficients = coefficients;
        Score = new double[coefficients.Length];
        Information = new double[coefficients.Length * coefficients.Length];
        foreach ((int cases, double[][] rows) in sets)
        {
            Add(cases, rows);
        }
    }

    public double Value { get; private set; }

    public double[] Score { get; }

    /// <summary>Minus the second derivatives, row by row.</summary>
    public double[] Information { get; }

    // The divisor sums over all ways to choose the cases: e(k, j) = e(k - 1, j) + w(k) e(k - 1, j - 1) for j of the first k people. It is
    // carried as a log, with the mean and the covariance of the chosen rows' total, so that nothing overflows and nothing cancels.
    private void Add(int cases, double[][] rows)
    {
        var ways = new Choices[cases + 1];
        for (int j = 0; j <= cases; j++)
        {
            ways[j] = new Choices(Score.Length) { LogWeight = j == 0 ? 0 : double.NegativeInfinity };
        }

        for (int k = 0; k < rows.Length; k++)
        {
            double logWeight = 0;
            for (int i = 0; i < Score.Length; i++)
            {
                logWeight += rows[k][i] * _coefficients[i];
                Score[i] += k < cases ? rows[k][i] : 0;
            }

            Value += k < cases ? logWeight : 0;
            for (int j = Math.Min(k + 1, cases); j >= Math.Max(1, cases - (rows.Length - 1 - k)); j--)
            {
                ways[j].Mix(ways[j - 1], rows[k], logWeight);
            }
        }

        Value -= ways[cases].LogWeight;
        for (int i = 0; i < Information.Length; i++)
        {
            Information[i] += ways[cases].Covariance[i];
        }

        for (int i = 0; i < Score.Length; i++)
        {
            Score[i] -= ways[cases].Mean[i];
        }
    }

    /// <summary>All ways to choose some number of people, each weighted by the product of their odds.</summary>
    private sealed class Choices(int columns)
    {
        public double LogWeight { get; set; }

        public double[] Mean { get; } = new double[columns];

        public double[] Covariance { get; } = new double[columns * columns];

        /// <summary>Adds the ways that take one more person, and the rest from <paramref name="fewer"/>.</summary>
        public void Mix(Choices fewer, double[] row, double logWeight)
        {
            double logAdded = fewer.LogWeight + logWeight, ratio = Math.Exp(-Math.Abs(logAdded - LogWeight));
            (double larger, double smaller) = (1 / (1 + ratio), ratio / (1 + ratio));
            (double added, double kept) = logAdded > LogWeight ? (larger, smaller) : (smaller, larger);
            LogWeight = Math.Max(logAdded, LogWeight) - Math.Log(larger);

            Span<double> gap = stackalloc double[columns];
            for (int i = 0; i < columns; i++)
            {
                gap[i] = fewer.Mean[i] + row[i] - Mean[i];
                Mean[i] += added * gap[i];
            }

            for (int i = 0, at = 0; i < columns; i++)
            {
                for (int j = 0; j < columns; j++, at++)
                {
                    Covariance[at] = (kept * Covariance[at]) + (added * fewer.Covariance[at]) + (added * kept * gap[i] * gap[j]);
                }
            }
        }
    }
}
