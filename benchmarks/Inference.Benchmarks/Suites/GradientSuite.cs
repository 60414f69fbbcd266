using BenchmarkDotNet.Attributes;
using Inference.Comparison.Cases;

namespace Inference.Benchmarks.Suites;

/// <summary>One emitted log density with its gradient, for each of the ten posteriors.</summary>
[MemoryDiagnoser]
public class GradientSuite
{
    private CompiledModel _model = null!;
    private double[] _position = [], _gradient = [];

    public static IEnumerable<string> Names => Posteriors.Names;

    [ParamsSource(nameof(Names))]
    public string Posterior { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        _model = Case.Named(Posterior).Build(Posteriors.Data(Posterior)).Compile();
        _gradient = new double[_model.Dimension];

        // An ODE solver's work depends on the parameters, so these are near the posterior's centre.
        _position = Posterior == "lynx_hare"
            ? Array.ConvertAll<double, double>([0.55, 0.028, 0.8, 0.024, 34, 6, 0.25, 0.25], Math.Log)
            : Posteriors.Position(_model.Dimension);
        if (!double.IsFinite(Emitted()))
        {
            throw new InvalidOperationException($"The density of {Posterior} fails at the position that was to be timed.");
        }
    }

    [Benchmark]
    public double Emitted() => _model.Evaluate(_position, _gradient);
}
