using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary>The files of draws that <c>summary</c> and <c>loo</c> take.</summary>
internal sealed class DrawFiles
{
    private readonly TableFlags tables;
    private readonly Option<bool> sameRun =
        Flag.Switch("--same-run", "Pool the files as chains, though they seem to be of different runs.");

    public DrawFiles(ToolCommand command)
    {
        command.Add(Paths);
        command.Add(sameRun);
        tables = new TableFlags(command);
    }

    public Argument<string[]> Paths { get; } = new("CHAIN")
    {
        Description = "Stan CSV, CODA, ArviZ's NetCDF, a table with a column for each parameter, or a folder of chain-N.csv. "
            + "* and ? match several, and - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    public static string[] Matching(Invocation call, IEnumerable<string> patterns) =>
        [.. patterns.SelectMany(pattern => Wildcards.Expand(pattern, call.Terminal.WorkingDirectory))];

    public Posterior Read(Invocation call, IEnumerable<string> paths)
    {
        DirectoryInfo copies = Directory.CreateTempSubdirectory("inference-");
        try
        {
            (string, string)[] files = [.. paths.SelectMany(path => Expand(path, call)).Select((name, i) => call.Inputs.Read(
                name, (stream, shown) => (OnDisk(stream, Path.Combine(copies.FullName, $"piped-input-{i + 1}")), shown)))];
            return SavedDraws.Read(
                files, new() { Table = tables.AnyGiven(call) ? tables.Options(call) : null, SameRun = call.Get(sameRun) });
        }
        finally
        {
            copies.Delete(recursive: true);
        }
    }

    private static IEnumerable<string> Expand(string path, Invocation call) =>
        path is not ("-" or "") && Path.Combine(call.Terminal.WorkingDirectory, path) is var full && Directory.Exists(full)
            ? SavedDraws.FilesOf(full).Select(file => Path.Combine(path, Path.GetFileName(file)))
            : [path];

    private static string OnDisk(Stream stream, string pathForCopy)
    {
        if (stream is FileStream file)
        {
            return file.Name;
        }

        using FileStream copy = File.Create(pathForCopy);
        stream.CopyTo(copy);
        return pathForCopy;
    }
}
