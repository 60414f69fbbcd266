using BenchmarkDotNet.Attributes;
using Inference.Benchmarks.HandWritten;
using Inference.Comparison.Cases;

namespace Inference.Benchmarks.Suites;

/// <summary>Emitted gradients beside fused vector code that was written and tuned for each model.</summary>
public class HandWrittenSuite
{
    private const string LongRadon = "radon x10";

    private CompiledModel _emitted = null!;
    private ILogDensity _written = null!;
    private double[] _position = [], _gradient = [];

    public static IEnumerable<string> Names => ["wells", "mixture", "garch", "radon", LongRadon];

    [ParamsSource(nameof(Names))]
    public string Posterior { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        string name = Posterior == LongRadon ? "radon" : Posterior;
        CaseData data = Posterior == LongRadon ? TenTimes(Posteriors.Data(name)) : Posteriors.Data(name);
        _emitted = Case.Named(name).Build(data).Compile();
        _written = name switch
        {
            "wells" => new WellsDensity(data),
            "mixture" => new MixtureDensity(data),
            "garch" => new GarchDensity(data),
            _ => new RadonDensity(data),
        };
        (_position, _gradient) = (Posteriors.Position(_emitted.Dimension), new double[_emitted.Dimension]);
        double[] expected = [Emitted(), .. _gradient], actual = [HandWritten(), .. _gradient];
        foreach ((double ours, double theirs) in expected.Zip(actual))
        {
            if (!(Math.Abs(ours - theirs) <= 1e-10 * Math.Max(1, Math.Abs(ours))))
            {
                throw new InvalidOperationException(
                    $"In {Posterior}, the emitted code gives {ours} where the hand-written gives {theirs}.");
            }
        }
    }

    [Benchmark(Baseline = true)]
    public double HandWritten() => _written.Evaluate(_position, _gradient);

    [Benchmark]
    public double Emitted() => _emitted.Evaluate(_position, _gradient);

    // Each copy has its own noise, so that merging equal rows does not undo the copying.
    private static CaseData TenTimes(CaseData data)
    {
        var random = new RandomStream(1);
        double[] Copies(string name) => [.. Enumerable.Repeat(data[name], 10).SelectMany(rows => rows)];
        return CaseData.Of(new
        {
            J = data.Count("J"),
            county_idx = Copies("county_idx"),
            floor_measure = Copies("floor_measure"),
            log_radon = Array.ConvertAll(Copies("log_radon"), y => y + (0.1 * random.NextNormal())),
        });
    }
}
