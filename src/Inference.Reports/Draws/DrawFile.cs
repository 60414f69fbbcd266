using System.Globalization;
using System.IO.Compression;
using Inference.Common;
using Inference.Models.Tables;

namespace Inference.Reports;

internal enum DrawForm
{
    Table,
    Stan,
    CodaChain,
    CodaIndex,
    NetCdf,
}

/// <summary>A file of draws, with what its first lines tell. Whatever is wrong with it is for its reader to say.</summary>
/// <param name="Path">Where it is.</param>
/// <param name="Name">What messages call it.</param>
internal sealed record DrawFile(string Path, string Name)
{
    private const int MostComments = 100_000;

    public DrawForm Form { get; private init; }

    /// <summary>The first value of each "key = value" among the comments above the header.</summary>
    public Dictionary<string, string> Settings { get; } = new(StringComparer.OrdinalIgnoreCase);

    public bool HasWarmup => Settings.GetValueOrDefault("save_warmup")?.Split(',', ';', '\t')[0].ToUpperInvariant() is "1" or "TRUE";

    public static DrawFile Open(string path, string name)
    {
        var file = new DrawFile(path, name);
        try
        {
            return file with { Form = file.Inspect() };
        }
        catch (InvalidDataException)
        {
            return file;
        }
    }

    public static string[] Fields(string line) => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    public static bool IsWhole(string text, out int value) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out value);

    public FileStream OpenRead()
    {
        try
        {
            // A chain that is still running may be read.
            return new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{Name} cannot be read: {error.Message}", error);
        }
    }

    /// <summary>The lines, unpacked if need be. One that is longer than a table's row may be is cut there, and is the last.</summary>
    public IEnumerable<string> Lines()
    {
        using FileStream stream = OpenRead();
        using var text = new StreamReader(Gzip.Opens(stream) ? new GZipStream(stream, CompressionMode.Decompress) : stream);
        var line = new System.Text.StringBuilder();
        for (int letter, previous = 0; line.Length <= Limits.RowLength.Maximum && (letter = text.Read()) >= 0; previous = letter)
        {
            if (letter is not ('\r' or '\n'))
            {
                line.Append((char)letter);
            }
            else if (letter == '\r' || previous != '\r')
            {
                yield return line.ToString();
                line.Clear();
            }
        }

        yield return line.ToString();
    }

    private DrawForm Inspect()
    {
        using (FileStream stream = OpenRead())
        {
            Span<byte> mark = stackalloc byte[4];
            if (mark[..stream.ReadAtLeast(mark, 4, throwOnEndOfStream: false)] is [0x89, (byte)'H', (byte)'D', (byte)'F'])
            {
                return DrawForm.NetCdf;
            }
        }

        bool hasComments = false;
        foreach (string line in Lines().Take(MostComments).Where(line => line.Trim().Length > 0))
        {
            if (!line.TrimStart('"').StartsWith('#'))
            {
                return FormOf(line, hasComments);
            }

            hasComments = true;
            if (line.Trim('"', '#', ',').Split('=', 2) is [var key, var value])
            {
                Settings.TryAdd(key.Trim(), value.Replace("(Default)", "", StringComparison.Ordinal).Trim());
            }
        }

        return DrawForm.Table;
    }

    private static DrawForm FormOf(string line, bool hasComments) => Fields(line) switch
    {
        _ when hasComments && line.Split(',', 2)[0].Trim('"') is "lp__" or "lp_approx__" or "log_p__" => DrawForm.Stan,
        [var iteration, var value] when IsWhole(iteration, out _) && CodaFiles.Number(value) is not null => DrawForm.CodaChain,
        [var name, "1", var last] when char.IsLetter(name[0]) && IsWhole(last, out _) => DrawForm.CodaIndex,
        _ => DrawForm.Table,
    };
}
