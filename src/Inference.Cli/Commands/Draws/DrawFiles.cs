using System.CommandLine;
using System.IO.Compression;
using System.Text.RegularExpressions;
using Inference.Cli.Framework;
using Inference.Common;
using Inference.Models.Tables;

namespace Inference.Cli.Commands;

/// <summary>The files of draws that <c>summary</c> and <c>loo</c> take: Stan CSV, or any table.</summary>
internal sealed partial class DrawFiles
{
    private readonly TableFlags tables;

    public DrawFiles(ToolCommand command)
    {
        command.Add(Paths);
        tables = new TableFlags(command);
    }

    public Argument<string[]> Paths { get; } = new("CHAIN")
    {
        Description = "A Stan CSV file, a table with a column for each parameter, or a folder of chain-N.csv. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    [GeneratedRegex(@"^chain-(\d{1,9})\.csv$")]
    private static partial Regex ChainFileName { get; }

    [GeneratedRegex(@"^""?#\s*save_warmup\s*=\s*(1|true)\b", RegexOptions.IgnoreCase)]
    private static partial Regex SavedWarmup { get; }

    /// <param name="call">The command's run.</param>
    /// <param name="paths">The files, a chain or more in each.</param>
    /// <param name="header">The first file's own names for its columns.</param>
    public Posterior Read(Invocation call, IEnumerable<string> paths, out IReadOnlySet<string> header)
    {
        DirectoryInfo copies = Directory.CreateTempSubdirectory("inference-");
        try
        {
            List<Source> sources =
                [.. paths.SelectMany(path => Expand(path, call)).Select((name, i) => call.Inputs.Read(name, (stream, shown) =>
                Open(stream, shown, Path.Combine(copies.FullName, $"piped-input-{i + 1}"))))];
            if (sources.GroupBy(source => source.Path).FirstOrDefault(same => same.Count() > 1) is { } twice)
            {
                throw new InputException($"{twice.First().Name} is named twice, which would count its draws twice.");
            }

            // Only Stan's own reader knows from the comments which rows are warm-up and whether the run was finished.
            if (sources.All(source => source.StanHeader is not null) && (!tables.AnyGiven(call) || sources.Any(source => source.HasWarmup)))
            {
                header = sources[0].StanHeader!.Split(',').Select(name => name.Trim().Trim('"')).ToHashSet();
                return Posterior.ReadStanCsv([.. sources.Select(source => source.Path)]);
            }

            if (sources.Find(source => source.HasWarmup) is { } withWarmup)
            {
                throw new InputException(
                    $"{withWarmup.Name} says that it holds warm-up draws, "
                    + "which can be left out only where all files are as Stan wrote them. " +
                    "Give those, or delete the warm-up rows and the comments.");
            }

            Table[] read = [.. sources.Select(source => ReadTable(source, tables.Options(call)))];
            header = read[0].Columns.Select(column => column.Name).ToHashSet();
            return ChainTables.ToPosterior(read);
        }
        finally
        {
            copies.Delete(recursive: true);
        }
    }

    private static IEnumerable<string> Expand(string path, Invocation call)
    {
        string full = Path.Combine(call.Terminal.WorkingDirectory, path);
        if (path is "-" or "" || !Directory.Exists(full))
        {
            return [path];
        }

        string[] names = [.. Directory.GetFiles(full).Select(file => Path.GetFileName(file)).Where(name => ChainFileName.IsMatch(name))];
        return names.Length > 0
            ? names.OrderBy(name => name.Length).ThenBy(name => name, StringComparer.Ordinal).Select(name => Path.Combine(path, name))
            : throw new InputException($"The folder {path} has no chain-1.csv. Name the files, or the subfolder of one fit.");
    }

    private static Table ReadTable(Source source, TableOptions options)
    {
        using var stream = new FileStream(source.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return Table.Read(stream, source.Name, options);
    }

    private static Source Open(Stream stream, string name, string pathForCopy)
    {
        string path = (stream as FileStream)?.Name ?? pathForCopy;
        if (stream is not FileStream)
        {
            using FileStream copy = File.Create(path);
            stream.CopyTo(copy);
            stream.Position = 0;
        }

        string[] lines = FirstLines(stream);
        string[] comments = [.. lines.TakeWhile(line => line.StartsWith('#') || line.StartsWith("\"#", StringComparison.Ordinal))];
        string? header = lines.ElementAtOrDefault(comments.Length);
        bool isStan = comments.Length > 0 && header?.Split(',', 2) is ["lp__" or "\"lp__\"", _];
        return new Source(name, path, isStan ? header : null, comments.Any(line => SavedWarmup.IsMatch(line)));
    }

    // As far as the longest header that a table may have. Whatever is wrong with the file is for its reader to say.
    private static string[] FirstLines(Stream stream)
    {
        bool isPacked = Gzip.Opens(stream);
        try
        {
            using var text = new StreamReader(isPacked ? new GZipStream(stream, CompressionMode.Decompress) : stream);
            char[] start =
                new char[text.Peek() is '#' or '"' ? Math.Min(Limits.RowLength.Maximum, isPacked ? long.MaxValue : stream.Length) : 0];
            return new string(start, 0, text.ReadBlock(start)).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }

    private sealed record Source(string Name, string Path, string? StanHeader, bool HasWarmup);
}
