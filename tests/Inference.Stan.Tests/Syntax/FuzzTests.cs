using System.Text.RegularExpressions;

namespace Inference.Stan.Tests.Syntax;

/// <summary>Damaged programs and data must work or give an <see cref="InputException"/>, and never any other failure.</summary>
public partial class FuzzTests
{
    private const string Program = """
        functions {
          real shift_lpdf(real y, real m) { if (m > 0) return -square(y - m); return -abs(y); }
          tuple(real, int) both(vector v) { return (sum(v), size(v)); }
        }
        data { int<lower=0> N; array[N] real y; matrix[N, 2] X; array[2] tuple(int, vector[2]) t; }
        transformed data { array[2, N] int k = rep_array(1, 2, N); real s; int c; (s, c) = both(col(X, 1)); }
        parameters { vector[2] b; real<lower=0, upper=9> sd; simplex[N] w; cov_matrix[2] S; }
        transformed parameters { vector[N] m = X * b + w[k[1]]; }
        model {
          b ~ multi_normal(t[1].2, S);
          for (n in 2:N) { y[n] ~ normal(m[n - 1], sd) T[-5, ]; target += shift_lpdf(y[n] | sd > 1 ? m[n] : s); }
          target += log_sum_exp(append_row(b, m[1:2])' * X[{1, 2, 2, 3}, 2] * w);
        }
        """;

    private const string Json =
        """
        {"N": 3, "y": [1.5, -2e0, 0], "X": [[1, 2], [3, 4], [5, 6]], "u": [NaN, "Inf"],
         "t": [{"1": 1, "2": [0, 1]}, {"1": 2, "2": [1, 1]}]}
        """;
    private const string Dump =
        "N <- 3L # rows\n\"y\" <- c(1.5, -2e0, Inf)\nX <- structure(1:6, .Dim = c(3, 2)); e = integer(0)\nu <- c(NA, TRUE)";

    private static readonly string[] Strangers =
        ["0", "-1", "99999", "1e400", "\"", "\0", "é", "\ud800", "/*", "#", ".", "'", ":", "[]", "{}", "null", "NA", "c(", "int", "vector",
            "void"];

    [GeneratedRegex(@"\w+|\s+|.")]
    private static partial Regex Piece { get; }

    [Fact]
    public void Programs() => Fuzz(Program, 3000, text => _ = StanProgram.Parse(text).Bind(StanData.Parse(Json)).Model);

    [Fact]
    public void JsonData()
    {
        var program = StanProgram.Parse(Program);
        Fuzz(Json, 3000, text => program.Bind(StanData.Parse(text)));
    }

    [Fact]
    public void DumpData()
    {
        var program = StanProgram.Parse("data { int N; array[N] real y; matrix[N, 2] X; }");
        Fuzz(Dump, 3000, text => program.Bind(StanData.Parse(text)));
    }

    private static void Fuzz(string valid, int rounds, Action<string> use)
    {
        use(valid);
        var random = new RandomStream(1);
        string[] pieces = [.. Piece.Matches(valid).Select(match => match.Value)];
        int refused = 0;
        for (int round = 0; round < rounds; round++)
        {
            string[] damaged = [.. pieces];
            for (int edits = 1 + random.NextInt(2); edits > 0; edits--)
            {
                string[] source = random.NextInt(4) switch { 0 => [""], 1 => Strangers, _ => pieces };
                damaged[random.NextInt(damaged.Length)] = source[random.NextInt(source.Length)];
            }

            string text = string.Concat(random.NextInt(20) == 0 ? damaged[..random.NextInt(damaged.Length)] : damaged);
            Exception failure = Record.Exception(() => use(text));
            Assert.True(failure is null or InputException, $"{failure}\n{text}");
            refused += failure is null ? 0 : 1;
        }

        Assert.InRange(refused, rounds / 4, rounds - 10);
    }
}
