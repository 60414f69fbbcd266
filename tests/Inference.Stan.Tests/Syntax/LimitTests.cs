namespace Inference.Stan.Tests.Syntax;

public class LimitTests
{
    [Theory]
    [InlineData("model { target += ", "(", "nested more than 100 deep")]
    [InlineData("model { target += ", "-", "nested more than 100 deep")]
    [InlineData("model { target += 2", "^2", "nested more than 100 deep")]
    [InlineData("model ", "{", "nested more than 100 deep")]
    [InlineData("model { ", "if (1) ", "nested more than 100 deep")]
    [InlineData("data { ", "tuple(", "nested more than 100 deep")]
    [InlineData("model { target += 1", " + 1", "chains more than 500")]
    [InlineData("model { target += x", "[1]", "chains more than 500")]
    public void DeepNestingIsAnError(string start, string repeated, string phrase) =>
        Programs.Fails(phrase, () => StanProgram.Parse(start + string.Concat(Enumerable.Repeat(repeated, 20_000))));

    [Fact]
    public void ALongChainOfElseIfIsNoNesting() => Assert.Equal(
        "300", Programs.Printed(string.Concat(Enumerable.Range(1, 300).Select(i => $"if ({i} == 300) print({i}); else ")) + ";"));

    [Fact]
    public void AnIncludeIsReadInPlaceUnlessItIncludesItself()
    {
        using var folder = new TemporaryFolder();
        Directory.CreateDirectory(folder.PathOf("parts"));
        folder.Write("parts/twice.stan", "real twice(real x) { return 2 * x; }");
        folder.Write("a.stan", "#include \"b.stan\"");
        folder.Write("b.stan", "\n#include a.stan");

        var program = StanProgram.Read(
            folder.Write("main.stan", "functions {\n#include <twice.stan>\n} model { target += twice(4); }"), folder.PathOf("parts"));

        Assert.Equal(8, program.Bind(StanData.Empty).LogDensity(StanData.Empty));
        Programs.Fails("includes itself", () => StanProgram.Read(folder.PathOf("a.stan")));
        Programs.Fails("was not found", () => StanProgram.Read(folder.PathOf("main.stan")));
    }

    [Theory]
    [InlineData("parameters { matrix[100000, 100000] m; }")]
    [InlineData("transformed data { array[2000000000, 2000000000, 0] int n; }")]
    [InlineData("generated quantities { array[50000000] vector[1] v; }")]
    [InlineData("transformed data { print(rep_matrix(0, 100000, 100000)); }")]
    [InlineData("transformed data { print(rep_array(1, 100000, 100000)); }")]
    public void AHugeSizeIsAnErrorBeforeAnythingIsAllocated(string program) =>
        Programs.Fails("100,000,000", () => StanProgram.Parse(program).Bind(StanData.Empty, new() { Print = _ => { } }).Model);

    [Fact]
    public void AVariableTooLongToKeepIsAnError() =>
        Programs.Fails("10,000,000", () => Programs.Bind("parameters { vector[20000000] v; }").Model);

    [Fact]
    public void ALoopIsCancelledAtItsNextIteration()
    {
        using var source = new CancellationTokenSource();
        List<string> lines = [];
        var options = new StanOptions { CancellationToken = source.Token, Print = (Action<string>)lines.Add + (_ => source.Cancel()) };

        Assert.Throws<OperationCanceledException>(() =>
            StanProgram.Parse("transformed data { while (1) print(1); }").Bind(StanData.Empty, options));
        Assert.Single(lines);
    }

    [Fact]
    public void EndlessRecursionIsAnError() =>
        Programs.Fails("deep", () => Programs.Printed("print(f(1));", "int f(int n) { return f(n + 1); }"));

    [Fact]
    [Trait("Category", "Slow")]
    public void AnEndlessLoopIsAnError() =>
        Assert.Equal(2, Programs.Fails("200,000,000 iterations", () => Programs.Printed("\nwhile (1) { }")).Line);
}
