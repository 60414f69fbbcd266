using Inference.Numerics;

namespace Inference.Optimisation;

/// <summary>
/// One path of Pathfinder (Zhang, Carpenter, Gelman and Vehtari 2022). Of the normal distributions along a climb it keeps the one with the
/// highest evidence lower bound, which in a funnel lies well short of the peak.
/// </summary>
internal sealed class ClimbingPath
{
    private const int Memory = 20, MostEvaluations = 2000, Probes = 25;
    private const double Tolerance = 1e-7;

    // Judging a step costs far more than taking it, so later ones are judged ever more sparsely.
    private const double Spacing = 1.15;

    private readonly ILogDensity _density;
    private readonly long _seed;
    private readonly Queue<(double[] Move, double[] Fall)> _steps = [];
    private readonly double[] _variances;
    private double[] _position, _gradient;
    private int _taken, _nextJudged;

    /// <param name="density">The density.</param>
    /// <param name="start">Where it is finite.</param>
    /// <param name="seed">Seeds the draws that judge a step. They are the same for all steps, so that chance hardly ranks those.</param>
    public ClimbingPath(ILogDensity density, double[] start, long seed)
    {
        var ascent = new Ascent(density, [.. start]) { Stepped = Follow };
        (_density, _seed, _position, _gradient) = (density, seed, start, [.. ascent.Gradient]);
        _variances = Array.ConvertAll(start, _ => 1.0);
        ascent.Climb(Tolerance, MostEvaluations);
        Judge();
    }

    /// <summary>Null if no draw of any step had a finite density.</summary>
    public SecantNormal? Best { get; private set; }

    public double Bound { get; private set; } = double.NegativeInfinity;

    private void Follow(Ascent ascent)
    {
        (double[] move, double[] fall) = ([.. ascent.Position], _gradient);
        Vectors.AddScaled(move, -1, _position);
        Vectors.AddScaled(fall, -1, ascent.Gradient);
        (_position, _gradient) = ([.. ascent.Position], [.. ascent.Gradient]);
        if (Vectors.Dot(move, fall) > 1e-12 * Math.Sqrt(Vectors.Dot(move, move) * Vectors.Dot(fall, fall)))
        {
            Learn(move, fall);
        }

        if (++_taken >= _nextJudged)
        {
            _nextJudged = (int)(Spacing * _taken) + 1;
            Judge();
        }
    }

    /// <summary>Gilbert and Lemaréchal's (1989) update of the diagonal.</summary>
    private void Learn(double[] move, double[] fall)
    {
        (double spread, double curvature, double stiffness) = (0, Vectors.Dot(move, fall), 0);
        for (int i = 0; i < move.Length; i++)
        {
            (spread, stiffness) = (spread + (_variances[i] * fall[i] * fall[i]), stiffness + (move[i] * move[i] / _variances[i]));
        }

        for (int i = 0; i < move.Length; i++)
        {
            double unexplained = Math.Max(0, 1 - (move[i] * move[i] / (_variances[i] * stiffness)));
            double variance = curvature / ((spread * unexplained / _variances[i]) + (fall[i] * fall[i]));
            _variances[i] = double.IsNormal(variance) ? variance : _variances[i];
        }

        _steps.Enqueue((move, fall));
        if (_steps.Count > Memory)
        {
            _steps.Dequeue();
        }
    }

    // Draws beyond a wall are left out, which gives the bound of the distribution that is cut off there.
    private void Judge()
    {
        var normal = new SecantNormal(_position, _gradient, _variances, _steps);
        var random = new RandomStream(_seed, purpose: "evidence lower bound");
        double[] point = new double[_position.Length], ignored = new double[_position.Length];
        double[] ratios = [.. Enumerable.Range(0, Probes)
            .Select(_ => -normal.Draw(random, point) + _density.Evaluate(point, ignored)).Where(double.IsFinite)];
        double bound = ratios.Length == 0 ? double.NaN : ratios.Average() + Math.Log((double)ratios.Length / Probes);
        if (bound > Bound)
        {
            (Best, Bound) = (normal, bound);
        }
    }
}
