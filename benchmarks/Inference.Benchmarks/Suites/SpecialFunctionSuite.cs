using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using Inference.Common;
using Inference.Graph;
using Inference.Numerics;

namespace Inference.Benchmarks.Suites;

/// <summary>The time for each element: our emitted vector code, our scalar code, and TensorPrimitives where it has the function.</summary>
public class SpecialFunctionSuite
{
    private const int Length = 1024;

    // The log1p and expm1 of TensorPrimitives are the plain formulas, which lose their digits near 0.
    private static readonly Dictionary<string, Forms> s_functions = new()
    {
        ["exp"] = new(Fn.Exp, Math.Exp, TensorPrimitives.Exp),
        ["log"] = new(Fn.Log, Math.Log, TensorPrimitives.Log),
        ["log1p"] = new(Fn.Log1p, NearOne.Log1p, TensorPrimitives.LogP1),
        ["expm1"] = new(Fn.Expm1, NearOne.Expm1, TensorPrimitives.ExpM1),
        ["invlogit"] = new(Fn.InvLogit, Special.InvLogit, TensorPrimitives.Sigmoid),
        ["loggamma"] = new(Fn.LogGamma, Special.LogGamma, null),
        ["digamma"] = new(Fn.Digamma, Special.Digamma, null),
    };

    private readonly double[] _x = Array.ConvertAll(Posteriors.Position(Length), u => 20 * (u + 0.5)), _y = new double[Length];
    private readonly Dictionary<string, Evaluator> _emitted = [];

    private delegate void SpanFunction(ReadOnlySpan<double> x, Span<double> destination);

    public static IEnumerable<string> All => s_functions.Keys;

    public static IEnumerable<string> InTensorPrimitives => All.Where(name => s_functions[name].Tensor is not null);

    [GlobalSetup(Target = nameof(Emitted))]
    public void Prepare()
    {
        foreach ((string name, Forms forms) in s_functions)
        {
            var model = new Model();
            model.Track("y", forms.Expression(model.Parameter("x", Dist.Flat(), length: Length, keep: false)));
            _emitted[name] = model.Compile().Recorder.CreateEvaluator();
            _x.CopyTo(_emitted[name].Continuous);
            Emitted(name);
            Scalar(name);
            if (!_emitted[name].Output.ToArray().Zip(_y)
                .All(pair => Math.Abs(pair.First - pair.Second) <= 1e-12 * Math.Max(1, Math.Abs(pair.Second))))
            {
                throw new InvalidOperationException($"The emitted {name} differs from the scalar one.");
            }
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Length)]
    [ArgumentsSource(nameof(All))]
    public void Emitted(string function) => _emitted[function].Run();

    [Benchmark(OperationsPerInvoke = Length)]
    [ArgumentsSource(nameof(All))]
    public void Scalar(string function)
    {
        Func<double, double> scalar = s_functions[function].Scalar;
        for (int i = 0; i < Length; i++)
        {
            _y[i] = scalar(_x[i]);
        }
    }

    [Benchmark(OperationsPerInvoke = Length)]
    [ArgumentsSource(nameof(InTensorPrimitives))]
    public void Tensor(string function) => s_functions[function].Tensor!(_x, _y);

    private sealed record Forms(Func<Expr, Expr> Expression, Func<double, double> Scalar, SpanFunction? Tensor);
}
