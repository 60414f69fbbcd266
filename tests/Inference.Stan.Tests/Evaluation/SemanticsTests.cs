namespace Inference.Stan.Tests.Evaluation;

public class SemanticsTests
{
    private const string Functions = """
        int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
        int which(int x) { return 1; }
        int which(real x) { return 2; }
        real total(real[] x) { return sum(x); }
        tuple(real, array[] int) pair(int n) { return (n, {n, n + 1}); }
        void say(int n) { if (n > 1) return; print("small"); }
        vector scaled(vector shared, vector own, data array[] real x, data array[] int n) { return shared * own[1] + x[1] + n[1]; }
        real fmax(real a, real b) { return -1; }
        """;

    [Theory]
    [InlineData("print(7 / 2, -7 / 2, \" \", 7 / 2.0, \" \", -7 % 3, \" \", 1_000 + .5e1);", "3-3 3.5 -1 1005")]
    [InlineData("real x = 7; print(x / 2, \" \", 2 ^ 3 ^ 2, \" \", -2 ^ 2, \" \", 1 < 2 == 1, !0 || 0 && 0);", "3.5 512 -4 11")]
    [InlineData("array[1] int a = {1}; print(0 && a[2], 1 || a[2], 1 ? 5 : a[2]);", "015")]
    [InlineData("real x; print(x);", "NaN")]
    [InlineData("real y[2] = {1, 2}; print(total(y));", "3")]
    [InlineData("print(fib(10), which(1), which(1.0), fmax(1, 2));", "5512-1")]
    [InlineData("say(1); say(2);", "small")]
    [InlineData("vector[2] a = [1, 2]', b = a; b[1] = 9; print(a, b);", "[1,2][9,2]")]
    [InlineData("array[2] vector[1] a = rep_array([0]', 2); a[1, 1] = 1; print(a);", "[[1],[0]]")]
    [InlineData("array[3] int a = {1, 2, 3}; a[2:3] = a[1:2]; print(a); a = a[{3, 1, 1}]; print(a, a[3:2], a[:1], a[3:]);",
        "[1,1,2]\n[2,1,1][][2][1]")]
    [InlineData("matrix[2, 2] m = [[1, 2], [3, 4]]; m[:, 1] = m[2]'; m[1][2] += 10; m .*= m; print(m);", "[[9,144],[16,16]]")]
    [InlineData("array[2] matrix[2, 2] m = {[[1, 2], [3, 4]], [[5, 6], [7, 8]]}; m[:, 1, 2] = {0, 0}; print(m[2, :, 2], m[:, 1]);",
        "[0,8][[1,0],[5,0]]")]
    [InlineData("for (x in [[1, 2], [3, 4]]) print(x);", "1\n3\n2\n4")]
    [InlineData("for (i in 1:9) { if (i == 2) continue; if (i == 4) break; print(i); } for (i in 2:1) print(0);", "1\n3")]
    [InlineData("int n = 0; while (1) { n += 1; profile(\"p\") { if (n > 2) break; } } print(n);", "3")]
    [InlineData("real a; array[2] int b; (a, b) = pair(3); tuple(real, array[2] int) t = pair(1); t.2[1] = 7; print(a / 2, b, t);",
        "1.5[3,4](1,[7,2])")]
    [InlineData("print(map_rect(scaled, [1, 2]', {[1]', [10]'}, {{0.5}, {0.0}}, {{0}, {1}}));", "[1.5,2.5,11,21]")]
    [InlineData("print(if_else(0, 1, 2), multiply_log(0, 0), normal_cdf(1, 1, 2), [2, 3] ^ 2, cov_exp_quad({1.0}, 2, 1));",
        "200.5[4,9][[4]]")]
    public void AStatementDoesWhatStanDoes(string statements, string printed) =>
        Assert.Equal(printed, Programs.Printed(statements, Functions));

    /// <summary>The compiled model runs both sides of each branch, and must agree with running the program at one point.</summary>
    [Theory]
    [InlineData("real x = 1; if (a > 0) x = a * b; else if (b > 0) x = exp(b); target += x;")]
    [InlineData("if (a > 0) target += log(a); else b ~ normal(a, 2);")]
    [InlineData("target += a > 0 ? sqrt(a) : square(b); target += (a > 0 && log(a) > -1) + (b < 0 || a > b);")]
    [InlineData("vector[2] v = [a, b]'; if (a > b) { real t = v[1]; v[1] = v[2]; v[2] = t; } target += v[1] - 2 * v[2];")]
    [InlineData("array[2] vector[2] v = {[1, 2]', [a, b]'}; if (a > 0) v[1] = 2 * v[2]; target += v[1, 2] * v[1 + (b > 0), 1];")]
    [InlineData("int k = 1; if (a > 0) k += 1; if (b > 0) k += 1; "
        + "vector[3] v = [a, b, 3]'; v[k] = 0.5; target += v[4 - k] * (k / 2) + v[1];")]
    [InlineData("matrix[2, 2] m = [[a, 1], [2, b]]; target += m[1 + (a > 0), 1 + (b > 0)];")]
    [InlineData("if (a > 0) { int n = 0; while (n < 3) { n += 1; target += n * b; } }")]
    [InlineData("target += steps(a) * b; if (b > 0) target += steps(a + b);")]
    [InlineData("add_lp(a, b); add_lp(b, a);")]
    [InlineData("if (a > 0) { if (b > 0) reject(\"both\"); target += 1; } target += b;")]
    [InlineData("target += root(a) + root(b + 1);")]
    [InlineData("target += log_sum_exp(normal_lpdf(1 | 0, a), b);")]
    [InlineData("if (a > 0) 1 ~ normal(b, a);")]
    [InlineData("0.5 ~ normal(a, exp(b)) T[-1, 2]; 2 ~ poisson(exp(a)) T[2, ]; b ~ logistic(a, 1) T[, 0];")]
    [InlineData("1.5 ~ wait(exp(a)) T[1, 4]; exp(b) ~ wait(2) T[1, ];")]
    [InlineData("for (i in 1:4) { {1.0, 2} ~ normal(a * i, exp(b)); i ~ categorical_logit([a, b, 0, 1]'); }")]
    [InlineData("vector[2] m = [a, b]'; for (i in 1:2) { [1, 2]' ~ normal(m, 1); m[i] = 0; }")]
    [InlineData("vector[3] s = [2, sqrt(a), sqrt(square(sqrt(b)) + 1)]'; [1, 0, 2]' ~ normal(0, s);")]
    [InlineData("for (i in 1:9) i ~ normal(a + (i % 2) * b - a * b, 2);")]
    [InlineData("0 ~ gamma(1, exp(a)); target += b;")]
    [InlineData("for (i in 1:4) { if (a > i - 2.5) continue; target += i * b; } target += a;")]
    [InlineData("real x = b; for (i in 1:4) { x += i; if (a < i - 2.5) break; x *= a; } target += x;")]
    [InlineData("vector[4] v = rep_vector(b, 4); for (i in 1:4) { if (a < i - 2.5) break; v[i] = i * a; i ~ normal(b, 1); } target += v;")]
    [InlineData("real x = 0; for (c in {-1.0, 0, 1}) { if (a > c) { if (b > c) continue; x += b; } else break; x += a; } target += x;")]
    [InlineData("real x = 1; for (i in 1:3) { if (a > i - 2) continue; else if (b > 0) break; x += i * b; break; } target += x;")]
    [InlineData("real x = 0; for (i in 1:3) { for (j in 1:3) { if (a * j > i - 1) break; x += b; } if (x > 3) break; } target += x;")]
    [InlineData("real x = 9 * exp(a); int n = 0; while (x > 1) { x /= 2; n += 1; } target += x + n * b;")]
    [InlineData("real x = 1; while (1) { real next = (x + exp(a) / x) / 2; if (abs(next - x) < 1e-14) break; x = next; } target += x * b;")]
    [InlineData("vector[3] cuts = [-0.5, 0.5, 1]'; int k = 1; while (a > cuts[k]) k += 1; target += cuts[k] * b;")]
    [InlineData("vector[3] cuts = [-0.5, 0.5, 1]'; int k = 1; while (k < 3 && a > cuts[k]) k += 1; target += cuts[k] * b;")]
    [InlineData("for (i in 1 + (b > 0):2 + (a > 0)) target += i * a * b;")]
    [InlineData("target += search(a, b) + search(b, a);")]
    [InlineData("for (i in 1:3) { if (a < i - 2) break; if (i == 3) reject(\"far\"); target += b; }")]
    [InlineData("vector[2] v = [1, b]'; for (i in 1:2) if (a > i - 1 && v[i + 1] > 0) target += v[i + 1]; target += a;")]
    [InlineData("if (a > 1) fatal_error(a); target += a * b;")]
    [InlineData("matrix[2, 2] m = [[1, 2], [3, b]]; m[1 + (a > 0), 1 + (b > 0)] = a; m[:, 1 + (a > 0)] *= 2; target += m[1] * m[2]';")]
    [InlineData("array[3] vector[1] v = {[1]', [b]', [3]'}; target += v[sort_indices_asc({a, b, 0})][1, 1] * a;")]
    public void TheModelAgreesWithTheProgram(string statements)
    {
        StanModel stan = Programs.Bind($$"""
            functions {
              real steps(real x) { for (i in 1:3) if (x < i - 1.5) return i * x; return 7; }
              real search(real x, real y) {
                int i = 0;
                while (1) { i += 1; if (y > i - 1.5) { if (x < i - 2) return i * y; continue; } if (x > 0) break; return x; }
                return i * x * y;
              }
              real root(real x) { if (x > 0) return sqrt(x); reject("negative: ", x); }
              void add_lp(real x, real y) { if (x > 0) return; target += x * y; }
              real wait_lpdf(real y, real rate) { return log(rate) - rate * y; }
              real wait_lcdf(real y, real rate) { return log1m_exp(-rate * y); }
              real wait_lccdf(real y, real rate) { return -rate * y; }
            }
            parameters { real a, b; }
            model { {{statements}} }
            """);
        CompiledModel model = stan.Model.Compile();
        foreach ((double a, double b) in new[] { (0.7, 1.3), (0.2, -0.4), (-0.9, 0.6), (-0.3, -1.1), (2.1, 0.3) })
        {
            double expected = double.NegativeInfinity, found = Gradients.At(model, a, b).Value;
            Assert.True(Record.Exception(() => expected = stan.LogDensity(StanData.From(("a", a), ("b", b)))) is null or StanException);
            if (double.IsFinite(expected))
            {
                Near.Equal(expected, found, 1e-12, 1e-12);
                Gradients.MatchDifferences(model, [a, b]);
            }
            else
            {
                Assert.False(found > double.NegativeInfinity, $"{found} at {a}, {b}");
            }
        }
    }

    [Theory]
    [InlineData("2 ~ poisson(1.5) T[2, 3];", "poisson_lpmf(2 | 1.5) - log_sum_exp(poisson_lpmf(2 | 1.5), poisson_lpmf(3 | 1.5))")]
    [InlineData("[1, 2]' ~ normal(0, 2) T[0, ];", "normal_lpdf([1, 2]' | 0, 2) + 2 * log(2)")]
    public void TruncationDividesByTheMassWithinItsBounds(string statement, string written) => Near.Equal(
        Programs.Bind($"model {{ target += {written}; }}").LogDensity(StanData.Empty),
        Programs.Bind($"model {{ {statement} }}").LogDensity(StanData.Empty),
        1e-12);
}
