using System.Diagnostics;
using Inference;
using Inference.Torch;
using TorchSharp;
using static Inference.Dist;
using static Inference.Fn;

// One gradient on each back end, as a Markdown table. The argument is Torch's device; both back ends get one thread.
var options = new TorchOptions { Device = args is [var device] ? device : "cpu" };
TorchRuntime.Load();
torch.set_num_threads(1);
var random = new RandomStream(1);

Console.WriteLine($"| model | engine, µs | Torch on {options.Device}, µs | Torch / engine |\n|---|--:|--:|--:|");
foreach ((int rows, int columns) in new[] { (8, 2), (8, 50), (1000, 50), (10_000, 50), (100_000, 50), (1_000_000, 50) })
{
    Compare($"logistic regression, {rows:N0} rows by {columns}", model =>
    {
        Expr beta = model.Parameter("beta", Normal(0, 1), length: columns);
        model.Observe("y", BernoulliLogit(MatMul(Matrix(rows, columns), beta)), Outcomes(rows));
    });
}

Compare("network with 64 hidden units, 10,000 rows by 50", model =>
{
    Expr hidden = Tanh(MatMul(Matrix(10_000, 50), model.Parameter("first", Normal(0, 1), length: 64, rows: 50)));
    model.Observe("y", BernoulliLogit(MatMul(hidden, model.Parameter("second", Normal(0, 1), length: 64))), Outcomes(10_000));
});

Compare("Gaussian process, 500 points", model =>
{
    Expr amplitude = model.Parameter("amplitude", HalfNormal(1)), length = model.Parameter("length", HalfNormal(1));
    Expr covariance = AddDiagonal(SquaredExponentialKernel(Flatten(Matrix(500, 1)), amplitude, length), 0.1);
    model.Observe("y", MultivariateNormal(new double[500], covariance), Outcomes(500));
});

void Compare(string name, Action<Model> define)
{
    var model = new Model();
    define(model);
    (double ours, double value) = Fastest(model.Compile());
    (double theirs, double otherValue) = Fastest(model.CompileForTorch(options));
    if (!(Math.Abs(value - otherValue) <= 1e-9 * Math.Abs(value)))
    {
        throw new InvalidOperationException($"{name}: the back ends give {value} and {otherValue}.");
    }

    Console.WriteLine($"| {name} | {ours:N2} | {theirs:N0} | {theirs / ours:N2} |");
}

// The fastest of many batches, since anything else that runs can only slow one down.
(double Microseconds, double Value) Fastest(CompiledModel density)
{
    double[] position = [.. Enumerable.Range(0, density.Dimension).Select(i => 0.1 * Math.Sin(i + 1))], gradient =
        new double[density.Dimension];
    (double fastest, double value, int batch) = (double.PositiveInfinity, 0, 1);
    var total = Stopwatch.StartNew();
    for (int round = 0; round < 6 || double.IsInfinity(fastest) || total.Elapsed.TotalSeconds < 2; round++)
    {
        (TimeSpan start, TimeSpan used) = (total.Elapsed, Environment.CpuUsage.TotalTime);
        for (int i = 0; i < batch; i++)
        {
            value = density.Evaluate(position, gradient);
        }

        // Processor time leaves out other programs' turns. Only Linux counts it finely enough, and it misses a GPU's work.
        double taken = (total.Elapsed - start).TotalMicroseconds;
        if (OperatingSystem.IsLinux() && options.Device == "cpu")
        {
            taken = Math.Min(taken, (Environment.CpuUsage.TotalTime - used).TotalMicroseconds);
        }

        (fastest, batch) = taken < 1000 ? (fastest, 2 * batch) : (Math.Min(fastest, taken / batch), batch);
    }

    return (fastest, value);
}

double[,] Matrix(int rows, int columns)
{
    double[,] matrix = new double[rows, columns];
    for (int i = 0; i < matrix.Length; i++)
    {
        matrix[i / columns, i % columns] = random.NextNormal();
    }

    return matrix;
}

int[] Outcomes(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextInt(2))];
