using System.Globalization;
using System.Text.RegularExpressions;
using Inference.Docs.Tests;

namespace Inference.Torch.Tests;

public class ManualTests : TorchTest
{
    [Fact]
    public void EveryProgramRunsAndTheNetworkFindsTheCurve()
    {
        using TemporaryFolder folder = Page.WorkingFolder();
        string[] outputs = [.. new Page(Page.Torch).Blocks("csharp").Select(source => SampleProgram.Run(source, folder.Path))];
        Assert.All(outputs, Assert.NotEmpty);

        // The data are sin x, for x up to 3, with noise of sd 0.2.
        double[][] rows = [.. Regex.Matches(string.Concat(outputs), @"at (\S+): (\S+) \+/- (\S+)")
            .Select(line => line.Groups.Values.Skip(1).Select(number => double.Parse(number.Value, CultureInfo.CurrentCulture)).ToArray())];
        Assert.Equal(4, rows.Length);
        Assert.All(rows[..^1], row => Near.Equal(Math.Sin(row[0]), row[1], 0, 0.3));
        Assert.All(rows[..^1], row => Assert.True(rows[^1][2] > 2 * row[2], "far from the data, the network must be less sure"));
    }
}
