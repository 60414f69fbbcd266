using System.IO.Compression;
using System.Text;

namespace Inference.Stan.Tests.Data;

public class DataTests
{
    private const string Declared = "int N; matrix[N, 3] X; array[2, 1, 2] int k; vector[0] none; real far;";
    private const string Shown = "2 [[1,2,3],[4,5,6]] [[[1,2]],[[3,4]]] [] -inf";
    private const string Json =
        """{"N": 2, "X": [[1, 2, 3], [4, 5, 6.0]], "k": [[[1, 2]], [[3, 4]]], "far": -Infinity, "note": "NaN? no"}""";

    [Theory]
    [InlineData(Json)]
    [InlineData("N <- 2L\nX <- structure(c(1, 4, 2, 5, 3, 6), .Dim = 2:3)\n`k` = structure(c(1, 3, 2, 4), dim = c(2, 1, 2))"
        + "\nfar <- -Inf # low")]
    public void EachFormatHasItsOwnOrder(string text) => Assert.Equal(Shown, Show(StanData.Parse(text)));

    [Fact]
    public void DotNetValuesAndWrittenJsonAreTheSameData()
    {
        var data = StanData.From(
            ("N", 2L), ("X", new double[,] { { 1, 2, 3 }, { 4, 5, 6 } }), ("far", double.NegativeInfinity),
            ("k", new List<int[][]> { new[] { new[] { 1, 2 } }, new[] { new[] { 3, 4 } } }));

        Assert.Equal(Shown, Show(data));
        Assert.Equal(Shown, Show(StanData.Parse(data.ToJson())));
    }

    [Fact]
    public void AFileMayBeCompressedOrInUtf16()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes(folder.PathOf("a.json.gz"), TableForms.Gzip(Encoding.UTF8.GetBytes(Json)));
        File.WriteAllText(folder.PathOf("b.json"), Json, Encoding.Unicode);
        using (ZipArchive archive = ZipFile.Open(folder.PathOf("c.json.zip"), ZipArchiveMode.Create))
        {
            archive.CreateEntryFromFile(folder.PathOf("b.json"), "c.json");
        }

        Assert.All(Directory.GetFiles(folder.Path), file => Assert.Equal(Shown, Show(StanData.Read(file))));
    }

    [Fact]
    public void ATablesColumnsAreVariables()
    {
        using var folder = new TemporaryFolder();
        StanData data = StanData.Read(folder.Write("a.csv", "name;y;n;gap\nann;1,5;3;\nbo;2,25;4;1\n"));

        Assert.Equal("2 [1.5,2.25] [3,4]", Show(data, "int N; vector[N] y; array[N] int n;"));
        Programs.Fails("must have a number in every row", () => Show(data, "int N; vector[N] gap;"));
    }

    [Fact]
    public void TuplesAreObjects() => Assert.Equal(
        "[(1,[2,3]),(4,[5,6])]",
        Show(StanData.Parse("""{"t": [{"1": 1, "2": [2, 3]}, {"2": [5, 6], "1": 4}]}"""), "array[2] tuple(int, vector[2]) t;"));

    [Theory]
    [InlineData("int count;", """{"Count": 1}""", "It has Count")]
    [InlineData("int n;", """{"n": 1.5}""", "n is 1.5")]
    [InlineData("int n;", """{"n": 3e9}""", "32 bits")]
    [InlineData("int n;", """{"n": 1, "n": 2}""", "given twice")]
    [InlineData("vector[3] y;", """{"y": [1, 2]}""", "declared with the size 3")]
    [InlineData("matrix[2, 3] X;", """{"X": [[1, 2], [3, 4], [5, 6]]}""", "swapped")]
    [InlineData("matrix[2, 2] X;", """{"X": [[1, 2], [3]]}""", "ragged")]
    [InlineData("vector[2] y;", """{"y": [1, null]}""", "null as its value 2")]
    [InlineData("vector[2] y;", "y <- c(1, NA)", "missing value")]
    [InlineData("array[2] vector<lower=0>[2] y;", """{"y": [[1, 2], [-3, 4]]}""", "y[2,1] is -3")]
    [InlineData("real<upper=1> y;", """{"y": NaN}""", "NaN")]
    [InlineData("simplex[2] p;", """{"p": [0.5, 0.6]}""", "The sum of p is 1.1")]
    [InlineData("ordered[2] c;", """{"c": [1, 1]}""", "gap")]
    [InlineData("cov_matrix[2] S;", """{"S": [[1, 2], [2, 1]]}""", "not positive definite")]
    [InlineData("corr_matrix[2] S;", """{"S": [[1, 0.5], [0.2, 1]]}""", "asymmetry")]
    [InlineData("real y;", "{\"y\": 1\n\"z\": 2}", "not valid JSON")]
    [InlineData("real y;", "y <- system(1)", "is not run")]
    [InlineData("real y;", "y <- 1:2000000000", "100,000,000")]
    public void BadDataAreToldWhy(string declarations, string data, string phrase) =>
        Programs.Fails(phrase, () => Programs.Bind($"data {{ {declarations} }}", data));

    private static string Show(StanData data, string declarations = Declared)
    {
        string shown = null, names = string.Join(", \" \", ", StanProgram.Parse($"data {{ {declarations} }}").DataNames);
        StanProgram.Parse($"data {{ {declarations} }} transformed data {{ print({names}); }}")
            .Bind(data, new() { Print = line => shown = line });
        return shown;
    }
}
