using BenchmarkDotNet.Attributes;
using Inference.Comparison.Cases;

namespace Inference.Benchmarks.Suites;

/// <summary>
/// From data to a first gradient in a warm process: building the model, the passes, emitting, and the JIT's work on the result.
/// </summary>
[MemoryDiagnoser]
public class CompileSuite
{
    private Case _case = null!;
    private CaseData _data = null!;

    public static IEnumerable<string> Names => Posteriors.Names;

    [ParamsSource(nameof(Names))]
    public string Posterior { get; set; } = "";

    [GlobalSetup]
    public void Prepare() => (_case, _data) = (Case.Named(Posterior), Posteriors.Data(Posterior));

    [Benchmark]
    public double Compile()
    {
        CompiledModel model = _case.Build(_data).Compile();
        return model.Evaluate(new double[model.Dimension], new double[model.Dimension]);
    }
}
