using System.Numerics;
using System.Runtime.CompilerServices;
using Inference.Sampling.Recentring;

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
/// One chain's density and leapfrog integrator. Momenta are kept in the coordinates that the metric whitens, where they are standard
/// normal and equal to velocities, so that transitions never see the metric.
/// </summary>
internal sealed unsafe class Hamiltonian
{
    /// <summary>A trajectory's two ends, its candidate, the candidate of the subtree being built, and the next point.</summary>
    public const int PointCount = 5;

    /// <summary>A step that gains more energy than this has diverged.</summary>
    public const double DivergenceThreshold = 1000;

    private readonly IChainTarget _target;
    private readonly VectorPool _pool;
    private readonly Point[] _points = GC.AllocateArray<Point>(PointCount, pinned: true);
    private readonly double* _scales, _scratch;
    private ILogDensity _density;

    public Hamiltonian(IChainTarget target)
    {
        _target = target;
        _density = Model = target.Density;
        Dimension = target.Dimension;
        _pool = new VectorPool(Dimension, (3 * PointCount) + 1);
        Stride = _pool.Stride;
        Metric = new Metric(Dimension);
        _scales = Metric.PaddedScales;
        _scratch = _pool.Take();
        Points = (Point*)Unsafe.AsPointer(ref _points[0]);
        for (int i = 0; i < PointCount; i++)
        {
            Points[i] = new Point { Position = _pool.Take(), Gradient = _pool.Take(), Force = _pool.Take() };
        }
    }

    public int Dimension { get; }

    public int Stride { get; }

    public Point* Points { get; }

    /// <summary>Which point the chain is at. The others are scratch between transitions.</summary>
    public int CurrentIndex { get; set; }

    public Point* Current => Points + CurrentIndex;

    /// <summary>A point other than the current one, for trials and proposals.</summary>
    public Point* Spare => Points + ((CurrentIndex + 1) % PointCount);

    /// <summary>The density in the model's own coordinates.</summary>
    public ILogDensity Model { get; }

    /// <summary>Where this is set, positions, gradients and energies are in its coordinates and not the model's.</summary>
    public RecentredDensity? Recentring { get; private set; }

    public Span<double> Position => new(Current->Position, Dimension);

    public Span<double> Gradient => new(Current->Gradient, Dimension);

    /// <summary>After changing it, call <see cref="MetricChanged"/>.</summary>
    public Metric Metric { get; }

    public long Gradients { get; set; }

    /// <summary>Evaluations within trajectories that were not finite, by cause.</summary>
    public Dictionary<string, long> Rejections { get; set; } = [];

    /// <summary>The current position and its log density in the model's own terms. The span lasts until the next evaluation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> ModelPosition(out double logDensity)
    {
        double logJacobian = 0;
        Span<double> position = Recentring is null ? Position : Recentring.ToModel(Position, out logJacobian);
        logDensity = Current->LogDensity - logJacobian;
        return position;
    }

    /// <summary>Goes on from the same point of the model in other coordinates, or with null in its own.</summary>
    public void Recentre(RecentredDensity? recentring)
    {
        if (recentring != Recentring)
        {
            ModelPosition(out _).CopyTo(Position);
            recentring?.FromModel(Position, Position);
            (Recentring, _density) = (recentring, recentring ?? Model);
            Evaluate();
        }
    }

    /// <summary>
    /// Stores or restores the recentring, with the position in its coordinates, which mapping back and forth would round.
    /// </summary>
    public void TransferRecentring(StateArchive archive)
    {
        bool isRecentred = Recentring is not null;
        archive.Transfer(ref isRecentred);
        if (isRecentred)
        {
            ConditionalNormal normal = ConditionalNormal.Transfer(archive, Recentring?.Normal);
            archive.Transfer(Position);
            if (archive.IsReading)
            {
                _density = Recentring = new RecentredDensity(Model, normal);
                Evaluate();
                Gradients--;
            }
        }
    }

    /// <summary>Evaluates the density afresh at the current position.</summary>
    /// <returns>Whether it and its gradient are finite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Evaluate()
    {
        Current->LogDensity = _density.Evaluate(Position, Gradient);
        Gradients += Dimension > 0 ? 1 : 0;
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
        if (Metric.Correction is not null)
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
        Gradients++;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CorrectedLeapfrog(Point* from, double* momentum, double step, Point* to, double* newMomentum)
    {
        nint stride = Stride;
        for (nint i = 0; i < stride; i += Vector<double>.Count)
        {
            (Vector.Load(momentum + i) + (Vector.Load(from->Force + i) * (0.5 * step))).Store(newMomentum + i);
        }

        Metric.Correction!.Apply(newMomentum, _scratch);
        for (nint i = 0; i < stride; i += Vector<double>.Count)
        {
            (Vector.Load(from->Position + i) + (Vector.Load(_scales + i) * step * Vector.Load(_scratch + i))).Store(to->Position + i);
        }

        to->LogDensity = _density.Evaluate(new(to->Position, Dimension), new(to->Gradient, Dimension));
        Gradients++;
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
        double* scaled = Metric.Correction is null ? point->Force : _scratch;
        for (nint i = 0; i < Stride; i += Vector<double>.Count)
        {
            (Vector.Load(_scales + i) * Vector.Load(point->Gradient + i)).Store(scaled + i);
        }

        Metric.Correction?.Apply(scaled, point->Force);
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
