using System.Globalization;
using Inference.Sampling;
using Inference.Storage;
using static System.FormattableString;

namespace Inference.Running;

/// <summary>A user's own log density as a target. Its draws are the positions themselves.</summary>
internal sealed class DensityTarget : ITarget
{
    private const string DefaultName = "x";

    private readonly Func<ILogDensity> _create;
    private readonly ILogDensity _first;
    private readonly string[] _names;
    private readonly Lock _creating = new();
    private IReadOnlyDictionary<string, double[]>? _initialValues;
    private bool _isFirstTaken;

    /// <param name="first">The density of the first chain to start.</param>
    /// <param name="create">Gives the densities of the others. It is never called from two threads at once.</param>
    /// <param name="names">A name for each coordinate, or null for one vector.</param>
    public DensityTarget(ILogDensity first, Func<ILogDensity> create, IReadOnlyList<string>? names)
    {
        (_first, _create, Dimension) = (first, create, first.Dimension);
        if (Dimension < 1)
        {
            throw new InputException(
                $"The density's Dimension is {Dimension.ToString(CultureInfo.InvariantCulture)}, but must be at least 1.");
        }

        if (names is not null && names.Count != Dimension)
        {
            throw new InputException(
                $"There are {names.Count} names for a density of dimension {Dimension}. Give one for each coordinate.");
        }

        Variables = names is null
            ? [new PosteriorVariable(DefaultName, [Dimension])]
            : [.. names.Select(name => new PosteriorVariable(name))];
        _names = [.. names ?? Enumerable.Range(0, Dimension).Select(Variables[0].ElementName)];
    }

    public int Dimension { get; }

    public IReadOnlyList<PosteriorVariable> Variables { get; }

    public ITarget For(SampleOptions options)
    {
        _initialValues = options.InitialValues;
        return options.Sampler == SamplerKind.Gibbs ? new SlicedDensity(this) : this;
    }

    // The density's code cannot be inspected, so it is known by its values at a few fixed points.
    public ModelSignature Signature()
    {
        var chain = new Chain(this, _first);
        var random = new RandomStream(0, purpose: "fingerprint");
        double[] position = new double[Dimension], gradient = new double[Dimension];
        List<string> values = [];
        for (int attempt = 0; attempt < 100 && values.Count < 4; attempt++)
        {
            chain.ProposeStart(position, attempt, _initialValues, random);
            if (_first.Evaluate(position, gradient) is var value && double.IsFinite(value))
            {
                values.Add(value.ToString("G13", CultureInfo.InvariantCulture));
            }
        }

        return new ModelSignature(Declarations: "", Formulas: "", Numbers: string.Join(' ', values));
    }

    public IChainTarget CreateChain(int spareThreads)
    {
        lock (_creating)
        {
            ILogDensity density = _isFirstTaken ? _create() : _first;
            _isFirstTaken = true;
            return density?.Dimension == Dimension
                ? new Chain(this, density)
                : throw new InputException($"Every density that the factory makes must have the first one's dimension, {Dimension}.");
        }
    }

    private sealed class Chain(DensityTarget target, ILogDensity density) : IChainTarget
    {
        public ILogDensity Density => density;

        public int Dimension => target.Dimension;

        public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => density.Evaluate(position, gradient);

        public void ProposeStart(
            Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random)
        {
            // Later attempts close in on the origin, where a density is least likely to overflow.
            double radius = 2 * Math.Pow(0.5, attempt / 20);
            for (int i = 0; i < position.Length; i++)
            {
                position[i] = radius * ((2 * random.NextDouble()) - 1);
            }

            foreach ((string name, double[] values) in initialValues ?? new Dictionary<string, double[]>())
            {
                bool isWhole = target.Variables is [{ Shape.Count: 1 }] && name == DefaultName;
                int start = isWhole ? 0 : Array.IndexOf(target._names, name), length = isWhole ? Dimension : 1;
                if (start < 0)
                {
                    throw new InputException(
                        $"There is an initial value for {name}, but the density has only {string.Join(", ", target.Variables.Take(20))}.");
                }

                if (values.Length != length)
                {
                    throw new InputException($"The initial value of {name} has {values.Length} numbers, but needs {length}.");
                }

                values.CopyTo(position[start..]);
            }
        }

        public string ExplainFailedStart(ReadOnlySpan<double> position)
        {
            double[] gradient = new double[Dimension];
            double value = density.Evaluate(position, gradient);
            int bad = Math.Max(0, Array.FindIndex(gradient, slope => !double.IsFinite(slope)));
            string cause = double.IsFinite(value)
                ? Invariant($"the gradient for {target._names[bad]} is {gradient[bad]} where that is {position[bad]}. Check the gradient")
                : Invariant($"the log density is {value}. Check the density");
            return $"No starting point was found: at the last one tried, {cause}, " +
                "or give InitialValues at which it is finite.";
        }

        public void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random) => position.CopyTo(values);
    }
}
