using Inference.Reports;

namespace Inference.Cli.Runs;

/// <summary>The file of --report. It is checked before the work starts, so that no fit is lost for want of a place for its page.</summary>
internal sealed class ReportFile
{
    private readonly string path;

    /// <param name="name">The file as the user typed it.</param>
    /// <param name="directory">Where a relative name starts.</param>
    /// <param name="force">Whether a file of that name may be replaced.</param>
    /// <param name="wayToReplace">What to advise if it may not.</param>
    public ReportFile(string name, string directory, bool force, string wayToReplace)
    {
        if (Path.GetExtension(name).ToUpperInvariant() is not (".HTML" or ".HTM"))
        {
            throw new InputException($"--report is '{name}', but it must name a file that ends in .html.");
        }

        (Name, path) = (name, Path.GetFullPath(name, directory));
        if (Directory.Exists(path))
        {
            throw new InputException($"--report is '{name}', which is a folder. Name a file.");
        }

        if (File.Exists(path) && !force)
        {
            throw new InputException($"{name} exists already. {wayToReplace}");
        }

        CheckWritable();
    }

    public string Name { get; }

    public bool IsWritten { get; private set; }

    public void Write(Report report, IEnumerable<string> inputPaths)
    {
        if (inputPaths.Contains(path))
        {
            throw new InputException($"{Name} is an input of this run and would be lost. Choose another name for --report.");
        }

        report.Save(path);
        IsWritten = true;
    }

    // Folders that are missing are made with the page, so the nearest one that exists must take a file.
    private void CheckWritable()
    {
        string folder = Path.GetDirectoryName(path)!;
        while (!Path.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
        {
            folder = parent;
        }

        try
        {
            File.Create(Path.Combine(folder, $".{Guid.NewGuid():N}.partial"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{Name} cannot be written, as {folder} takes no new file. Choose another place for --report.", cause);
        }
    }
}
