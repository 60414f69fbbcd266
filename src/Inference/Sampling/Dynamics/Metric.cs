namespace Inference.Sampling.Dynamics;

/// <summary>What undoes a posterior's scales and correlations. The inverse metric is L Lᵀ, with L = diag(scales) C.</summary>
internal sealed unsafe class Metric
{
    private readonly VectorPool _pool;

    public Metric(int dimension)
    {
        (Dimension, _pool) = (dimension, new VectorPool(dimension, 1));
        PaddedScales = _pool.Take();
        Scales.Fill(1);
    }

    public int Dimension { get; }

    public double* PaddedScales { get; }

    public Span<double> Scales => new(PaddedScales, Dimension);

    /// <summary>C, where it is not the identity.</summary>
    public Correction? Correction { get; set; }

    /// <summary>The diagonal of the inverse metric.</summary>
    public double[] Diagonal()
    {
        double[] diagonal = new double[Dimension];
        for (int i = 0; i < diagonal.Length; i++)
        {
            double variance = 1;
            for (int k = 0; k < Correction?.Variances.Length; k++)
            {
                variance += (Correction.Variances[k] - 1) * Correction.Directions[k][i] * Correction.Directions[k][i];
            }

            diagonal[i] = variance * PaddedScales[i] * PaddedScales[i];
        }

        return diagonal;
    }

    /// <summary>Takes over the numbers of a stored metric.</summary>
    public void Set(ReadOnlySpan<double> scales, double[][] directions, double[] variances)
    {
        scales.CopyTo(Scales);
        Correction = variances.Length > 0 ? new Correction(directions, variances) : null;
    }
}
