using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Reports;

/// <summary>How to read files of draws.</summary>
public sealed record SavedDrawsOptions
{
    /// <summary>
    /// Settles what a plain table leaves open. If it is given, Stan's files are read as plain tables too, where they can be.
    /// </summary>
    public TableOptions? Table { get; init; }

    /// <summary>Whether to take the files as chains of one model and one set of data, though they seem to be of different runs.</summary>
    public bool SameRun { get; init; }
}

/// <summary>
/// Reads the draws that any sampler saved: Stan CSV of any method, JAGS's and BUGS's CODA, ArviZ's NetCDF and ours, or a table with a
/// column for each parameter. Values keep the names that the files give them.
/// </summary>
public static class SavedDraws
{
    /// <summary>Reads the files of one run.</summary>
    /// <param name="paths">Files, told apart by content, or a folder of chain-N.csv. A CODA index is found beside its chains.</param>
    /// <param name="options">What the files leave open.</param>
    /// <exception cref="InputException">A file cannot be read, or the files are of different runs.</exception>
    public static Posterior Read(IReadOnlyList<string> paths, SavedDrawsOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        return Read([.. paths.SelectMany(FilesOf).Select(path => (path, path))], options);
    }

    /// <summary>The same for files that messages should call by other names, as copies of pipes.</summary>
    public static Posterior Read(IReadOnlyList<(string Path, string Name)> files, SavedDrawsOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(files);
        options ??= new();
        DrawFile[] all = files.Count > 0
            ? [.. files.Select(file => DrawFile.Open(file.Path, file.Name))]
            : throw new InputException("No file of draws is named.");
        RunCheck.Require(all, options.SameRun);
        if (Array.Find(all, file => file.Form is DrawForm.NetCdf or DrawForm.CodaChain or DrawForm.CodaIndex) is not { } special)
        {
            return MarkApproximate(ReadRows(all, options.Table).WithNamesAsRead());
        }

        bool isNetCdf = special.Form == DrawForm.NetCdf;
        if (Array.Find(
            all, file => isNetCdf ? file.Form != DrawForm.NetCdf : file.Form is not (DrawForm.CodaChain or DrawForm.CodaIndex)) is { } odd)
        {
            throw new InputException($"{special.Name} and {odd.Name} are in different formats, so they are not chains of one run.");
        }

        if (options.Table?.Where.Count > 0)
        {
            throw new InputException($"--where chooses rows of a table, but {special.Name} is {(isNetCdf ? "NetCDF" : "CODA")}.");
        }

        return isNetCdf ? MarkApproximate(ArviZFile.Read(all)) : CodaFiles.Read(all).WithNamesAsRead();
    }

    /// <summary>A file itself, or the chain-N.csv of a folder in their order.</summary>
    public static IReadOnlyList<string> FilesOf(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        string[] chains = [.. Directory.GetFiles(path, "chain-*.csv")
            .Where(file => Path.GetFileNameWithoutExtension(file)["chain-".Length..] is { Length: > 0 } number
                && number.All(char.IsAsciiDigit))
            .OrderBy(file => file.Length).ThenBy(file => file, StringComparer.Ordinal)];
        return chains.Length > 0
            ? chains
            : throw new InputException($"The folder {path} has no chain-1.csv. Name the files, or the subfolder of one fit.");
    }

    /// <summary>What the chains of one run have in common in their paths: all but the chain's number.</summary>
    public static string RunOf(string path) => RunCheck.Numbered(path)?.Stem ?? path;

    // Our own files say only that their draws are no chain.
    private static Posterior MarkApproximate(Posterior posterior) =>
        posterior.IsChain || posterior.IsPrior || posterior.Findings.Any(finding => finding.Kind == "approximate-draws")
            ? posterior
            : posterior.WithFindings(Found.Sampling(
                "approximate-draws",
                "These draws are approximate: they are no Markov chain, so they have no R-hat or ESS.",
                "Their spread is often too small. Check what matters against a run of NUTS."));

    private static Posterior ReadRows(DrawFile[] files, TableOptions? options)
    {
        // Only Stan's own reader knows from the comments which rows are no draws, and whether the run was finished.
        DrawFile? withOtherRows = Array.Find(files, file => file.HasWarmup);
        if (files.All(file => file.Form == DrawForm.Stan) && (options is null || (withOtherRows is not null && options.Where.Count == 0)))
        {
            try
            {
                return Posterior.ReadStanCsv([.. files.Select(file => file.Path)]);
            }
            catch (InputException) when (withOtherRows is null && WithColumnsOfText(files) is { } annotated)
            {
                return annotated;
            }
        }

        if (withOtherRows is not null)
        {
            throw new InputException(
                $"{withOtherRows.Name} says that it holds warm-up draws, "
                + "which can be left out only where all files are as Stan wrote them. "
                + "Give those, or delete the warm-up rows and the comments.");
        }

        return ReadTables(files, options);
    }

    /// <summary>The draws of Stan's files to which someone has added text; null if that is not what is wrong with them.</summary>
    private static Posterior? WithColumnsOfText(DrawFile[] files)
    {
        try
        {
            Posterior read = ReadTables(files, null);
            return read.Findings.Any(finding => finding.Kind == "unused-column") ? read : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static Posterior ReadTables(DrawFile[] files, TableOptions? options) => ChainTables.ToPosterior([.. files.Select(file =>
    {
        using Stream stream = file.OpenRead();
        return Table.Read(stream, file.Name, options);
    })]);
}
