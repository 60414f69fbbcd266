using System.Diagnostics;
using Inference.Benchmarks.HandWritten;
using Inference.Compiler;
using Inference.Graph;

namespace Inference.Benchmarks.Targets;

/// <summary>Each kernel beside OpenBLAS or hand-written vector code, with the greatest difference between their results.</summary>
internal sealed class KernelRatios : ITarget
{
    private readonly RandomStream _random = new(1);

    public string Name => "kernels";

    public void Run()
    {
        Compare("crossed groups, 200 x 20 in order", KernelModels.CrossedGroups(200, 20, sorted: true));
        Compare("crossed groups, 200 x 50 at random", KernelModels.CrossedGroups(200, 50, sorted: false));
        Compare("forward pass, 3 states", KernelModels.ForwardPass());
        Compare("softmax, 4 classes", KernelModels.Softmax());
        Compare("powers", KernelModels.Powers());
        if (OpenBlas.Start() is not { } library)
        {
            Console.WriteLine("The matrix kernels need libopenblas.so.0, which was not found.");
            return;
        }

        Console.WriteLine(library);
        foreach (MatrixProduct product in (MatrixProduct[])[
            new(54, 1536, 1), new(1536, 54, 1, true), new(100, 784, 10), new(784, 100, 10, true), new(5000, 20, 5), new(20, 5000, 5, true),
            new(10, 10, 10), new(30, 30, 30), new(100, 100, 100), new(500, 500, 500), new(500, 500, 500, true)])
        {
            (int m, int k, int n) = (product.Rows, product.Inner, product.Columns);
            double[] a = Noise(m * k), b = Noise(k * n), ours = new double[m * n], theirs = new double[m * n];
            Report($"product {m} x {k} x {n}{(product.Transposed ? ", transposed" : "")}", Bind(product, ours, a, b),
                () => OpenBlas.Multiply(a, product.Transposed, b, theirs, m, k, n), () => ours.Zip(theirs));
        }

        Array.ForEach([10, 30, 100, 300, 1000], CompareCholesky);
    }

    private static Action Bind(Operation operation, double[] result, params double[][] arguments) => operation.Bind(
        new KernelContext(Array.ConvertAll(arguments, each => new Cells(each)), new(result), new Interpreter(new(0, 0))));

    private static void Compare(string name, (Model Model, KernelModels.Gradient ByHand) pair)
    {
        Evaluator ours = pair.Model.Compile().Density.CreateEvaluator();
        double[] position = [.. Enumerable.Range(0, ours.Continuous.Length).Select(i => Math.Sin(i + 1))], theirs = [.. position, 0];
        position.CopyTo(ours.Continuous);
        Report(name, ours.Run, () => pair.ByHand(position, theirs), () => ours.Output.ToArray().Zip(theirs));
    }

    // The two take turns, and the fastest turn of each counts, so other load matters little.
    private static void Report(string name, Action ours, Action theirs, Func<IEnumerable<(double Ours, double Theirs)>> results)
    {
        (double own, double other, var clock) = (double.MaxValue, double.MaxValue, Stopwatch.StartNew());
        for (int round = 0; round < 8 || (round < 100 && clock.ElapsedMilliseconds < 500); round++)
        {
            (own, other) = (Math.Min(own, Timing.Microseconds(ours)), Math.Min(other, Timing.Microseconds(theirs)));
        }

        double gap = results().Max(pair => Math.Abs(pair.Ours - pair.Theirs) / (1 + Math.Abs(pair.Theirs)));
        Console.WriteLine($"{name,-40} {own,9:F2} µs, reference {other,9:F2} µs, ratio {own / other:F2}; they differ by {gap:0e0}");
    }

    private void CompareCholesky(int n)
    {
        int[] lower = [.. Enumerable.Range(0, n * n).Where(i => i % n <= i / n)];
        double[] a = [.. Enumerable.Range(0, n * n).Select(i => 1.0 / (1 + Math.Abs((i / n) - (i % n))))], adjoint = new double[n * n];
        double[] factor = new double[n * n], ours = new double[n * n], theirs = new double[n * n];
        Array.ForEach(lower, i => adjoint[i] = _random.NextNormal());
        Report($"Cholesky {n}", Bind(new Cholesky(n), factor, a), () => OpenBlas.Factor(a, theirs, n),
            () => lower.Select(i => (factor[i], theirs[(i % n * n) + (i / n)])));
        Report($"Cholesky's adjoint {n}", Bind(new CholeskyAdjoint(n), ours, factor, adjoint),
            () => OpenBlas.PullBack(factor, adjoint, theirs, n), () => ours.Zip(theirs));
    }

    private double[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => _random.NextNormal())];
}
