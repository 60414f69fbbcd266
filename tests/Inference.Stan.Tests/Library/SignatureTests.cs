using Inference.Stan.Library;
using Inference.Stan.Syntax;

namespace Inference.Stan.Tests.Library;

/// <summary>
/// Calls every function with types that it accepts, on containers of several sizes. A call may be refused, but must not crash. Its
/// result must have the shape that its type promises, and the same value whether its arguments are numbers or depend on a parameter.
/// </summary>
public class SignatureTests
{
    private const int CallsOfEach = 3, Attempts = 30;
    private const double At = 0.37;

    private const string Probes = """
        void shape(array[] int sizes, int rank, int axis) {
          if (size(sizes) != rank || (axis > 0 && sizes[axis] != 1)) fatal_error("WRONG SHAPE ", sizes);
        }
        real probe(real x) { shape(dims(x), 0, 0); return x; }
        real probe(vector x) { shape(dims(x), 2, 2); return sqrt(linspaced_row_vector(rows(x), 1, 2)) * x; }
        real probe(row_vector x) { shape(dims(x), 2, 1); return probe(x'); }
        real probe(matrix x) { shape(dims(x), 2, 0); return probe(to_vector(x)) + rows(x); }
        real probe(array[] real x) { shape(dims(x), 1, 0); return probe(to_vector(x)); }
        real probe(array[,] real x) { real sum = 0; for (each in x) sum = 2 * sum + probe(each); return sum; }
        real probe(array[] vector x) { real sum = 0; for (each in x) sum = 2 * sum + probe(each); return sum; }
        real probe(array[] row_vector x) { real sum = 0; for (each in x) sum = 2 * sum + probe(each); return sum; }
        real probe(array[] matrix x) { real sum = 0; for (each in x) sum = 2 * sum + probe(each); return sum; }
        """;

    // A vector of two is an ordered simplex, and a matrix is symmetric and positive definite.
    private static readonly (StanType Type, string Text)[] Samples = [.. new (string Type, string Text)[]
    {
        ("int", "1"), ("int", "2"), ("real", "p"), ("real", "0.7"), ("int[]", "n"), ("real[]", "to_array_1d(v)"), ("vector", "v"),
        ("row", "v'"), ("matrix", "m"), ("int[][]", "rep_array(n, K)"), ("real[][]", "to_array_2d(m)"),
        ("vector[]", "rep_array(v, K)"), ("row[]", "rep_array(v', K)"), ("matrix[]", "rep_array(m, K)"),
    }.Select(sample => (Signature.TypeOf(sample.Type), sample.Text))];

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void EveryFunctionTakesWhatItAccepts(int size)
    {
        var random = new RandomStream(size);
        string[] calls = [.. Catalogue.All.Names.Where(name => char.IsLetter(name[0]) && !Suffixes.Has(name, "_jacobian"))
            .SelectMany(name => Calls(name, random).Distinct().Take(CallsOfEach))];
        int evaluated = 0;

        Assert.All(calls, call => evaluated += Compare(call, size) ? 1 : 0);

        Assert.True(evaluated > 0.7 * calls.Length, $"Only {evaluated} of {calls.Length} calls gave a value.");
    }

    private static IEnumerable<string> Calls(string name, RandomStream random)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            Overload overload = Catalogue.All[name][random.NextInt(Catalogue.All[name].Count)];
            (StanType Type, string Text)[] chosen = [.. overload.Signature.Choices(Samples, sample => sample.Type)
                .Select(fitting => fitting.Length == 0 ? (StanType.Void, "") : fitting[random.NextInt(fitting.Length)])];
            if (overload.Signature.Match([.. chosen.Select(each => each.Type)]) is { } result
                && Array.Exists(Samples, sample => sample.Type == result))
            {
                string[] texts = [.. chosen.Select(each => each.Text)];
                yield return Suffixes.Has(name, Suffixes.Conditional)
                    ? $"{name}({texts[0]} | {string.Join(", ", texts[1..])})"
                    : $"{name}({string.Join(", ", texts)})";
            }
        }
    }

    /// <returns>Whether the call gave a value.</returns>
    private static bool Compare(string call, int size)
    {
        string Body(string use) => $$"""
            int K = {{size}};
            array[K] int n = {1, 2}[1:K];
            vector[K] v = [p, 1 - p]'[1:K];
            matrix[K, K] m = [[1, p], [p, 1]][1:K, 1:K];
            {{use}} probe({{call}});
            """;
        try
        {
            Programs.Printed(FormattableString.Invariant($"real p = {At}; {Body("real x =")}"), Probes);
        }
        catch (StanException refusal) when (!refusal.Problem.Contains("WRONG SHAPE", StringComparison.Ordinal))
        {
            return false;
        }

        try
        {
            StanModel stan = Programs.Bind($"functions {{ {Probes} }} parameters {{ real p; }} model {{ {Body("target +=")} }}");
            if (stan.LogDensity(StanData.From(("p", At))) is var expected && double.IsFinite(expected))
            {
                Near.Equal(expected, Gradients.At(stan.Model.Compile(new() { Interpret = true }), At).Value, 1e-8, 1e-10);
            }
        }
        catch (StanException refusal) when (refusal.IsUnsupported || refusal.Problem.Contains("must be data", StringComparison.Ordinal)
            || call.Contains("_rng(", StringComparison.Ordinal))
        {
            // It runs only on known numbers.
        }

        return true;
    }
}
