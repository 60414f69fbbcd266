using Inference.Sampling;
using Inference.Sampling.Gibbs;
using Inference.Storage;

namespace Inference.Running;

/// <summary>A user's own log density, sampled a coordinate at a time by slice sampling. Whatever gradient it gives is ignored.</summary>
internal sealed class SlicedDensity(DensityTarget density) : ITarget
{
    public int Dimension => 0;

    public IReadOnlyList<PosteriorVariable> Variables => density.Variables;

    public IReadOnlyDictionary<string, string> Steps => Variables.ToDictionary(variable => variable.Name, _ => "slice");

    public ModelSignature Signature() => density.Signature();

    public IChainTarget CreateChain(int spareThreads) => new Chain(density.CreateChain(spareThreads));

    private sealed class Chain : IChainTarget, IConditional
    {
        private readonly IChainTarget _inner;
        private readonly double[] _position, _ignored;
        private readonly SliceStep _step;

        public Chain(IChainTarget inner)
        {
            (_inner, _position, _ignored) = (inner, new double[inner.Dimension], new double[inner.Dimension]);
            Groups = [.. Enumerable.Range(0, inner.Dimension).Select(coordinate => new[] { coordinate })];
            _step = new SliceStep(this);
        }

        public int Dimension => 0;

        public int[][] Groups { get; }

        public Span<double> Values => _position;

        public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => _inner.Evaluate(_position, _ignored);

        public void Evaluate(int[] group, Span<double> logDensities) => logDensities[0] = _inner.Evaluate(_position, _ignored);

        // The values being tried are the chain's whole state, so there is nothing to copy.
        public void Load()
        {
        }

        public void Store()
        {
        }

        public void ProposeStart(Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues,
            RandomStream random) =>
            _inner.ProposeStart(_position, attempt, initialValues, random);

        public void ProposeDispersed(Span<double> position, Dispersal dispersal, RandomStream random) =>
            _inner.ProposeDispersed(_position, dispersal, random);

        public string ExplainFailedStart(ReadOnlySpan<double> position) => _inner.ExplainFailedStart(_position);

        public bool Sweep(Span<double> position, RandomStream random, bool isWarmup)
        {
            _step.Update(random, isWarmup);
            return true;
        }

        public void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random) => _position.CopyTo(values);

        public double[] SaveState() => [.. _position, .. _step.Tuning];

        public bool TryRestore(ReadOnlySpan<double> storedPosition, ReadOnlySpan<double> state, Span<double> position)
        {
            if (state.Length != _position.Length + _step.Tuning.Length)
            {
                return false;
            }

            state[.._position.Length].CopyTo(_position);
            state[_position.Length..].CopyTo(_step.Tuning);
            return true;
        }
    }
}
