using Inference.Compiler;
using Inference.Graph;
using Inference.Optimisation;
using Inference.Results;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Inference;

/// <summary>Climbs a model's density from several starts, and says what is doubtful about the peak.</summary>
internal sealed class ModeSearch : ILogDensity
{
    private const int Starts = 4, Attempts = 100;

    // On the free scale, a bounded value this uncertain may as well lie on its bound.
    private const double WidestBoundedSd = 30;

    private readonly Evaluator _density, _recorder;

    public ModeSearch(Model model, bool withJacobian, long seed, IReadOnlyDictionary<string, double[]>? initialValues)
    {
        Definition = new ModelDefinition(model);
        if (Array.Find(Definition.Unknowns, unknown => unknown.IsDiscrete) is { } discrete)
        {
            throw new ModelException(
                $"{discrete.Name} is discrete, and a mode is found by gradients. Sum it out with Mixture, or sample the model.");
        }

        if (Dimension == 0)
        {
            throw new ModelException("This model has no unknown, so it has no mode. Declare one with Parameter.");
        }

        Node total = Nodes.Total(
            [.. Definition.Terms.Where(term => withJacobian || term.Kind != TermKind.Jacobian).Select(term => Nodes.Sum(term.Value))]);
        _density = Pipeline.CompileGradient(Definition.GraphOf(total), new CompileOptions()).CreateEvaluator();
        _recorder = Pipeline.Compile(Definition.GraphOf(Definition.KeptValues), new CompileOptions()).CreateEvaluator();

        Ascent[] climbs = [.. Enumerable.Range(0, Starts).Select(start => Begin(new RandomStream(seed, start, "mode"), initialValues))];
        bool[] ended = Array.ConvertAll(climbs, climb => climb.Climb() < 1e-6);
        Peak = Peak.Of(this, climbs.MaxBy(climb => climb.Value)!);
        string[] onBounds = UnknownsOnBounds();

        // A climb also ends where the density levels off for good, as it does where a predictor separates the outcomes.
        IsProper = Peak.IsReached && (Dimension > Peak.MostDimensions || onBounds.Length > 0 || PeakShape.Of(this, Peak) is not null);
        Check([.. climbs.Where((_, k) => ended[k])], onBounds);
    }

    public ModelDefinition Definition { get; }

    public Peak Peak { get; }

    public List<Finding> Findings { get; } = [];

    public bool IsProper { get; }

    public int Dimension => Definition.ContinuousLength;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => ModelChain.Evaluate(_density, position, gradient);

    public PosteriorMode ToMode(long seed) => new(ValuesAt(1, () => Peak.Position, seed), Peak.Value, IsProper, Findings);

    /// <summary>The model's kept values at some positions, as a chain of draws.</summary>
    public Posterior ValuesAt(int count, Func<double[]> nextPosition, long seed)
    {
        PosteriorVariable[] variables = Definition.DescribeVariables();
        Results.DrawTable.RequireRoom(variables, count);
        double[][] columns = [.. Enumerable.Range(0, _recorder.Output.Length).Select(_ => new double[count])];
        for (int draw = 0; draw < count; draw++)
        {
            nextPosition().CopyTo(_recorder.Continuous);
            _recorder.Run();
            for (int k = 0; k < columns.Length; k++)
            {
                columns[k][draw] = _recorder.Output[k];
            }
        }

        var chain = new PosteriorChain { Length = count, Columns = Array.ConvertAll(columns, ReadOnlyMemory<double> (column) => column) };
        return new Posterior(
            variables, [chain])
        { Options = new SampleOptions { Chains = 1, Draws = count, Warmup = 0, Seed = seed }, Source = Definition };
    }

    private Ascent Begin(RandomStream random, IReadOnlyDictionary<string, double[]>? initialValues)
    {
        double[] position = new double[Dimension];
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            StartingPoint.Propose(Definition, position, [], attempt, initialValues, random);
            if (new Ascent(this, position) is { IsFinite: true } ascent)
            {
                return ascent;
            }
        }

        throw new ModelException(FailedStart.Explain(Definition, position, []));
    }

    private string[] UnknownsOnBounds() => Peak.Curvature is not { } curvature ? [] :
    [
        .. from unknown in Definition.Unknowns
           where unknown.Value.Node != unknown.Input && Enumerable.Range(unknown.Offset, unknown.Input.Length)
               .Any(i => curvature.Factor[i, i] < 1 / WidestBoundedSd && Math.Abs(Peak.Position[i]) > 5)
           select unknown.Name,
    ];

    private void Check(Ascent[] ended, string[] onBounds)
    {
        if (!IsProper)
        {
            Findings.Add(Found.Model(
                "no-mode",
                "No proper peak was found: the density may rise without end, or be level in some direction.",
                "Add priors, or sample the model.").Grave());
        }

        if (!IsProper || Peak.Curvature is not { } curvature)
        {
            return;
        }

        // A climb that ended several standard deviations away found another peak, whatever its height.
        Vector<double> top = Vector<double>.Build.Dense(Peak.Position);
        if (Array.Find(
            ended,
            climb => curvature.Factor.TransposeThisAndMultiply(Vector<double>.Build.Dense(climb.Position) - top).L2Norm() > 1) is { } other)
        {
            Findings.Add(Found.Model(
                "several-peaks",
                Invariant($"Searches from different starts ended at different peaks, ")
                + Invariant($"with log densities {Peak.Value:G6} and {other.Value:G6}. ")
                + "This is the highest found, and there may be a higher one.",
                "Sample the model, or give initial values."));
        }

        if (onBounds.Length > 0)
        {
            Findings.Add(Found.Model(
                "peak-on-bound",
                $"The peak lies on a bound of {string.Join(", ", onBounds)}, where it says little about the posterior.",
                "Sample the model instead.").About(onBounds));
        }
    }
}
