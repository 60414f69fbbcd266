using System.Numerics;
using System.Runtime.CompilerServices;
using Inference.Results;

namespace Inference.Sampling.Dynamics;

/// <summary>A position with what is known there. The vectors are padded, and the gradient follows the position directly.</summary>
internal unsafe struct Point
{
    public double* Position;
    public double* Gradient;

    /// <summary>The gradient in whitened coordinates.</summary>
    public double* Force;
    public double LogDensity;

    /// <summary>The Hamiltonian, with the momentum that the trajectory had here.</summary>
    public double Energy;

    /// <summary>How many steps forward (or, if negative, back) from the trajectory's start it lies.</summary>
    public int Offset;
}

/// <summary>
/// One chain's density, metric and leapfrog integrator. The inverse metric is L Lᵀ with L = diag(scales) C. Momenta are kept in
/// whitened coordinates, where they are standard normal and equal to velocities, so that transitions never see the metric.
/// </summary>
internal sealed unsafe class Hamiltonian
{
    /// <summary>A trajectory's two ends, its candidate, the candidate of the subtree being built, and the next point.</summary>
    public const int PointCount = 5;

    /// <summary>A step that gains more energy than this has diverged.</summary>
    public const double DivergenceThreshold = 1000;

    private readonly IChainTarget _target;
    private readonly ILogDensity _density;
    private readonly VectorPool _pool;
    private readonly Point[] _points = GC.AllocateArray<Point>(PointCount, pinned: true);
    private readonly double* _scales, _scratch;
    private long _gradients;

    public Hamiltonian(IChainTarget target)
    {
        _target = target;
        _density = target is DensityTarget.Chain wrapper ? wrapper.Density : target;
        Dimension = target.Dimension;
        _pool = new VectorPool(Dimension, (3 * PointCount) + 2);
        Stride = _pool.Stride;
        _scales = _pool.Take();
        _scratch = _pool.Take();
        Points = (Point*)Unsafe.AsPointer(ref _points[0]);
        for (int i = 0; i < PointCount; i++)
        {
            Points[i] = new Point { Position = _pool.Take(), Gradient = _pool.Take(), Force = _pool.Take() };
        }

        Scales.Fill(1);
    }

    public int Dimension { get; }

    public int Stride { get; }

    public Point* Points { get; }

    /// <summary>Which point the chain is at. The others are scratch between transitions.</summary>
    public int CurrentIndex { get; set; }

    public Point* Current => Points + CurrentIndex;

    /// <summary>A point other than the current one, for trials and proposals.</summary>
    public Point* Spare => Points + ((CurrentIndex + 1) % PointCount);

    public Span<double> Position => new(Current->Position, Dimension);

    public Span<double> Gradient => new(Current->Gradient, Dimension);

    /// <summary>After changing these or <see cref="Correction"/>, call <see cref="MetricChanged"/>.</summary>
    public Span<double> Scales => new(_scales, Dimension);

    public Correction? Correction { get; set; }

    public long Gradients => _gradients;

    /// <summary>Evaluations within trajectories that were not finite, by cause.</summary>
    public Dictionary<string, long> Rejections { get; set; } = [];

    /// <summary>Evaluates the density afresh at the current position.</summary>
    /// <returns>Whether it and its gradient are finite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Evaluate()
    {
        Current->LogDensity = _density.Evaluate(Position, Gradient);
        _gradients += Dimension > 0 ? 1 : 0;
        MetricChanged();
        return IsFinite(Current);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MetricChanged() => Whiten(Current);

    /// <summary>Draws a momentum for the current point, and sets that point's energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawMomentum(double* momentum, RandomStream random)
    {
        double squares = 0;
        for (int i = 0; i < Dimension; i++)
        {
            double value = momentum[i] = random.NextNormal();
            squares += value * value;
        }

        // A divergence may have left NaN in the padding.
        for (int i = Dimension; i < Stride; i++)
        {
            momentum[i] = 0;
        }

        Current->Energy = (0.5 * squares) - Current->LogDensity;
        Current->Offset = 0;
    }

    /// <summary>One leapfrog step, backward if the step is negative. The destinations may be the sources.</summary>
    /// <returns>The energy at the new point.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Leapfrog(Point* from, double* momentum, double step, Point* to, double* newMomentum)
    {
        if (Correction is not null)
        {
            return CorrectedLeapfrog(from, momentum, step, to, newMomentum);
        }

        nint stride = Stride;
        double* scales = _scales, position = from->Position, force = from->Force, newPosition = to->Position;
        for (nint i = 0; i < stride; i += Vector<double>.Count)
        {
            Vector<double> kicked = Vector.Load(momentum + i) + (Vector.Load(force + i) * (0.5 * step));
            kicked.Store(newMomentum + i);
            (Vector.Load(position + i) + (Vector.Load(scales + i) * step * kicked)).Store(newPosition + i);
        }

        double* gradient = to->Gradient, newForce = to->Force;
        double logDensity = to->LogDensity = _density.Evaluate(new(newPosition, Dimension), new(gradient, Dimension));
        _gradients++;
        Vector<double> squares = default;
        for (nint i = 0; i < stride; i += Vector<double>.Count)
        {
            Vector<double> whitened = Vector.Load(scales + i) * Vector.Load(gradient + i);
            whitened.Store(newForce + i);
            Vector<double> kicked = Vector.Load(newMomentum + i) + (whitened * (0.5 * step));
            kicked.Store(newMomentum + i);
            squares += kicked * kicked;
        }

        return to->Energy = (0.5 * Vector.Sum(squares)) - logDensity;
    }

    /// <param name="logWeight">The energy at the trajectory's start less the energy now.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Diverged(double logWeight) => !(logWeight >= -DivergenceThreshold && logWeight <= double.MaxValue);

    /// <summary>Counts the cause of a divergence at the point just evaluated, unless it was only the integrator's error.</summary>
    public void CountRejection(Point* point)
    {
        if (!IsFinite(point))
        {
            string cause = _target.LastFailure
                ?? (double.IsFinite(point->LogDensity) ? "the gradient is not finite" : "the log density is not finite");
            Rejections[cause] = Rejections.GetValueOrDefault(cause) + 1;
        }
    }

    /// <summary>The diagonal of the inverse metric.</summary>
    public double[] MetricDiagonal()
    {
        double[] diagonal = new double[Dimension];
        for (int i = 0; i < diagonal.Length; i++)
        {
            double variance = 1;
            for (int k = 0; k < Correction?.Variances.Length; k++)
            {
                variance += (Correction.Variances[k] - 1) * Correction.Directions[k][i] * Correction.Directions[k][i];
            }

            diagonal[i] = variance * _scales[i] * _scales[i];
        }

        return diagonal;
    }

    /// <summary>Half the log determinant of the inverse metric.</summary>
    public double LogVolume()
    {
        double sum = 0;
        foreach (double scale in Scales)
        {
            sum += Math.Log(scale);
        }

        foreach (double variance in Correction?.Variances ?? [])
        {
            sum += Math.Log(variance) / 2;
        }

        return sum;
    }

    public void TransferCounts(StateArchive archive)
    {
        archive.Transfer(ref _gradients);
        archive.Transfer(Rejections);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(Position);
        archive.Transfer(Gradient);
        archive.Transfer(ref Current->LogDensity);
        archive.Transfer(Scales);
        double[] variances = archive.Transfer(Correction?.Variances ?? []);
        double[][] directions = archive.IsReading ? new double[variances.Length][] : Correction?.Directions ?? [];
        for (int k = 0; k < directions.Length; k++)
        {
            directions[k] = archive.Transfer(directions[k] ?? []);
        }

        if (archive.IsReading)
        {
            Correction = variances.Length > 0 ? new Correction(directions, variances) : null;
            MetricChanged();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CorrectedLeapfrog(Point* from, double* momentum, double step, Point* to, double* newMomentum)
    {
        nint stride = Stride;
        for (nint i = 0; i < stride; i += Vector<double>.Count)
        {
            (Vector.Load(momentum + i) + (Vector.Load(from->Force + i) * (0.5 * step))).Store(newMomentum + i);
        }

        Correction!.Apply(newMomentum, _scratch);
        for (nint i = 0; i < stride; i += Vector<double>.Count)
        {
            (Vector.Load(from->Position + i) + (Vector.Load(_scales + i) * step * Vector.Load(_scratch + i))).Store(to->Position + i);
        }

        to->LogDensity = _density.Evaluate(new(to->Position, Dimension), new(to->Gradient, Dimension));
        _gradients++;
        Whiten(to);
        Vector<double> squares = default;
        for (nint i = 0; i < stride; i += Vector<double>.Count)
        {
            Vector<double> kicked = Vector.Load(newMomentum + i) + (Vector.Load(to->Force + i) * (0.5 * step));
            kicked.Store(newMomentum + i);
            squares += kicked * kicked;
        }

        return to->Energy = (0.5 * Vector.Sum(squares)) - to->LogDensity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Whiten(Point* point)
    {
        double* scaled = Correction is null ? point->Force : _scratch;
        for (nint i = 0; i < Stride; i += Vector<double>.Count)
        {
            (Vector.Load(_scales + i) * Vector.Load(point->Gradient + i)).Store(scaled + i);
        }

        Correction?.Apply(scaled, point->Force);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsFinite(Point* point)
    {
        // Zero times anything finite is zero, and times anything else is NaN.
        Vector<double> zeros = default;
        for (nint i = 0; i < Stride; i += Vector<double>.Count)
        {
            zeros += Vector.Load(point->Gradient + i) * 0.0;
        }

        return double.IsFinite(point->LogDensity + Vector.Sum(zeros));
    }
}
