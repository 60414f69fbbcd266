using BenchmarkDotNet.Attributes;

namespace Inference.Benchmarks.Suites;

/// <summary>The gradient of a logistic regression of 3,000 rows, emitted and interpreted.</summary>
[MemoryDiagnoser]
public class InterpreterSuite
{
    private CompiledModel _emitted = null!, _interpreted = null!;
    private double[] _position = [], _gradient = [];

    [GlobalSetup]
    public void Prepare()
    {
        Model model = new Regression(rows: 3000).Logistic();
        (_emitted, _interpreted) = (model.Compile(), model.Compile(new CompileOptions { Interpret = true }));
        (_position, _gradient) = (Posteriors.Position(_emitted.Dimension), new double[_emitted.Dimension]);
    }

    [Benchmark(Baseline = true)]
    public double Emitted() => _emitted.Evaluate(_position, _gradient);

    [Benchmark]
    public double Interpreted() => _interpreted.Evaluate(_position, _gradient);
}
