using System.IO.Compression;
using System.Text;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

/// <summary>Whatever is done to a file, each reader gives a result or a one-line input error.</summary>
public class DamagedFileProperties
{
    // Only a guard against a hang: each test takes a second or two.
    private const int Patience = 300_000;

    [Fact(Timeout = Patience)]
    public Task DamagedTextAndGzipNeverCrash()
    {
        byte[][] forms = [.. SourceTests.Forms.All().Select(form => form.Bytes)];
        return Survive(2000, random => ReadEveryWay(Damage(forms[random.Next(forms.Length)], random), random));
    }

    [Theory(Timeout = Patience)]
    [InlineData("xls")]
    [InlineData("xlsx")]
    public Task DamagedWorkbooksNeverCrash(string extension)
    {
        byte[] workbook = File.ReadAllBytes(SourceTests.Workbook(extension));
        return Survive(600, random =>
            ReadEveryWay(extension == "xlsx" && random.Next(4) > 0 ? DamageInside(workbook, random) : Damage(workbook, random), random));
    }

    [Fact(Timeout = Patience)]
    public async Task DamagedConfigsNeverCrash()
    {
        using var folder = new TemporaryFolder();
        await Survive(1500, random =>
        {
            Encoding encoding = random.Next(4) == 0 ? Encoding.Unicode : Encoding.UTF8;
            File.WriteAllBytes(folder.PathOf("config.json"), Damage(encoding.GetBytes(ConfigTests.Sample), random));
            Config.Read<ConfigTests.Settings>(folder.PathOf("config.json"));
        });
    }

    internal static void SurviveDamageTo(byte[] file, int cases) =>
        Assert.True(Survive(cases, random => ReadEveryWay(Damage(file, random), random)).Wait(Patience), "a damaged file hangs");

    private static Task Survive(int cases, Action<Random> read) => Task.Run(() =>
    {
        int refused = 0;
        for (int seed = 0; seed < cases; seed++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception error = Record.Exception(() => refused += IsRefused(() => read(new Random(seed))) ? 1 : 0);
            Assert.True(error is null, $"seed {seed}: {error}");
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < 200_000_000, $"seed {seed}: a small file took much memory");
        }

        Assert.InRange(refused, 1, cases - 1);
    });

    private static bool IsRefused(Action read)
    {
        try
        {
            read();
            return false;
        }
        catch (InputException error)
        {
            Assert.DoesNotContain(error.Message, char.IsControl);
            Assert.IsNotType<OutOfMemoryException>(error.InnerException);
            return true;
        }
    }

    private static void ReadEveryWay(byte[] bytes, Random random)
    {
        Table table = SourceTests.Read(bytes, new() { ExpectedColumns = ["date", "load"], HeaderRow = random.Next(10) == 0 ? 2 : null });
        foreach (Column column in table.Columns.Take(8))
        {
            Func<object>[] views =
            [
                () => column.Numbers(), column.Counts, column.Integers, () => column.YesNo(), column.Dates, column.Categories,
                column.Identifiers, column.Required, () => column.Matches("1"), () => table[column.Name + "x"],
            ];
            IsRefused(() => views[random.Next(views.Length)]());
        }
    }

    private static byte[] Damage(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count), length = Math.Min(random.Next(1, 30), bytes.Count - at);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, random.Next(3) == 0 ? bytes.Count - at : length);
                    break;
                case 1:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 2:
                    bytes.InsertRange(at, random.GetItems("\",;\t \r\n#'\\-.e0999:{["u8, random.Next(1, 6)));
                    break;
                default:
                    bytes[at] = random.Next(3) == 0 ? (byte)0x7F : (byte)random.Next(256);
                    break;
            }
        }

        return [.. bytes];
    }

    /// <summary>Damages one part of a workbook and packs it properly, so that the damage gets past the archive's own checks.</summary>
    private static byte[] DamageInside(byte[] workbook, Random random)
    {
        var copy = new MemoryStream();
        copy.Write(workbook);
        using (var zip = new ZipArchive(copy, ZipArchiveMode.Update))
        {
            using Stream part = zip.Entries[random.Next(zip.Entries.Count)].Open();
            byte[] bytes = new byte[part.Length];
            part.ReadExactly(bytes);
            part.SetLength(0);
            part.Write(Damage(bytes, random));
        }

        return copy.ToArray();
    }
}
