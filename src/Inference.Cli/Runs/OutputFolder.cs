using System.Text.RegularExpressions;
using Inference.Cli.Output;
using Inference.Common;

namespace Inference.Cli.Runs;

/// <summary>The folder of --out. It lists what the run writes, so that --force removes that and nothing of the user's.</summary>
internal sealed partial class OutputFolder : IDisposable
{
    public const string ReportName = "report.html";

    private const string LockName = "inference-run.lock";
    private const string ResultsName = "results.json";
    private const string Unfinished = ".partial";

    private readonly Terminal terminal;
    private readonly bool force;
    private readonly FileStream guard;

    private OutputFolder(string name, RunRecord record, bool force, Terminal terminal)
    {
        this.terminal = terminal;
        this.force = force;
        Name = name;
        FullPath = Path.GetFullPath(name, terminal.WorkingDirectory);
        Record = record;
        guard = Lock();
    }

    /// <summary>The folder as the user typed it.</summary>
    public string Name { get; }

    public string FullPath { get; }

    public RunRecord Record { get; private set; }

    public bool HoldsResults => OwnFiles(Record).Except(Record.Inputs.Select(input => Resolve(input.Copy ?? "."))).Any();

    private string RecordPath => Path.Combine(FullPath, RunRecord.FileName);

    public static OutputFolder Create(string name, RunRecord record, bool force, Terminal terminal)
    {
        if (string.IsNullOrWhiteSpace(name) || File.Exists(Path.GetFullPath(name, terminal.WorkingDirectory)))
        {
            throw new InputException($"--out is '{name}', which is not a folder. Name a new or an empty folder.");
        }

        var folder = new OutputFolder(name, record, force, terminal);
        try
        {
            folder.ClearEarlierRun();
            folder.Save(record with { Folder = folder.FullPath });
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Opens the folder of an earlier run, to go on with it.</summary>
    public static OutputFolder Reopen(string name, Terminal terminal)
    {
        string path = Path.Combine(Path.GetFullPath(name, terminal.WorkingDirectory), RunRecord.FileName);
        return File.Exists(path) && RunRecord.Read(path) is var record
            ? new OutputFolder(name, record, record.Arguments.Contains("--force"), terminal)
            : throw new InputException(
                $"'{name}' holds no run to go on with: it has no {RunRecord.FileName}. Name the --out folder of a fit.");
    }

    /// <summary>Has <paramref name="write"/> fill a file, which appears under its name only once it is whole.</summary>
    public void Write(string name, Action<string> write)
    {
        string path = Claim(name)[0];
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        Replace(path, write);
    }

    /// <summary>Has <paramref name="write"/> fill a folder with files whose names it chooses, and moves them into a subfolder.</summary>
    public void WriteMany(string subfolder, Action<string> write)
    {
        DirectoryInfo staging = Directory.CreateTempSubdirectory("inference-");
        try
        {
            write(staging.FullName);
            foreach (FileInfo file in staging.GetFiles().OrderBy(file => file.Name, StringComparer.Ordinal))
            {
                Write(subfolder == "." ? file.Name : $"{subfolder}/{file.Name}", path => file.CopyTo(path, overwrite: true));
            }
        }
        finally
        {
            staging.Delete(recursive: true);
        }
    }

    /// <summary>The full paths of files that a library is about to write by itself.</summary>
    public string[] Claim(params string[] names)
    {
        string[] added = [.. names.Except(Record.Files)];
        foreach (string name in added.Where(name => File.Exists(Resolve(name))))
        {
            RefuseToReplace(Resolve(name));
        }

        if (added.Length > 0)
        {
            Save(Record with { Files = [.. Record.Files, .. added] });
        }

        return Array.ConvertAll(names, Resolve);
    }

    /// <summary>Announces the subfolders in which the sampler will keep draws; "." is the folder itself.</summary>
    public void ClaimFits(IEnumerable<string> subfolders)
    {
        string[] added = [.. subfolders.Except(Record.Fits)];
        List<string> inTheWay = [.. added.SelectMany(SamplerFiles)];
        inTheWay.ForEach(RefuseToReplace);
        inTheWay.ForEach(File.Delete);
        Save(Record with { Fits = [.. Record.Fits, .. added] });
    }

    public void RecordSeed(long seed) => Save(Record with { Seed = seed });

    public void Finish(CommandOutput output)
    {
        Write(ResultsName, path => File.WriteAllText(path, output.ToJson() + "\n"));
        Save(Record with { Finished = true });
        terminal.Note(Record.Files.Contains(ReportName)
            ? $"The results are in {Name}. For the report, open {Path.Combine(Name, ReportName)}"
            : $"The results are in {Name}");
    }

    /// <summary>Takes back a run that produced nothing.</summary>
    public void Abandon()
    {
        Remove(Record);
        File.Delete(RecordPath);
    }

    public void Dispose() => guard.Dispose();

    // A file of the sampler's: draws, or the state from which a chain goes on.
    [GeneratedRegex(@"^(chain-\d+\.csv|checkpoint\.(run|chain-\d+))(\.tmp)?$")]
    private static partial Regex SamplerFileName { get; }

    public static void Replace(string path, Action<string> write) => AtomicFile.Replace(path, write, TemporaryName(path));

    // The ending stays last, because writers choose their format by it.
    private static string TemporaryName(string path) => Path.ChangeExtension(path, Unfinished + Path.GetExtension(path));

    // The system lets go of the lock however the process ends.
    private FileStream Lock()
    {
        string path = Path.Combine(FullPath, LockName);
        try
        {
            Directory.CreateDirectory(FullPath);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException cause) when (File.Exists(path))
        {
            throw new InputException($"Another run is writing to {Name}. Wait for it, or choose another folder.", cause);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The folder {Name} cannot be written to ({cause.Message.TrimEnd('.')}). Choose another for --out.", cause);
        }
    }

    private void ClearEarlierRun()
    {
        if (!File.Exists(RecordPath))
        {
            // Found now, these cost the user no waiting.
            foreach (string path in new[] { ResultsName, "report.html" }.Select(Resolve).Where(File.Exists))
            {
                RefuseToReplace(path);
            }

            return;
        }

        RunRecord earlier = RunRecord.Read(RecordPath);
        if (!force)
        {
            string goOn = earlier.Finished || earlier.Fits.Count == 0
                ? ""
                : $" To finish that run: {ToolInfo.Name} resume {Shell.Quote(Name)}";
            throw new InputException($"{Name} holds an earlier run. Choose another folder, or add --force to replace it.{goOn}");
        }

        OwnFiles(earlier).ForEach(RefuseToReplace);
        Remove(earlier);
    }

    private void RefuseToReplace(string path)
    {
        if (Record.Inputs.Any(input => Path.GetFullPath(input.Name, Record.WorkingDirectory) == path))
        {
            throw new InputException($"{path} is an input of this run and would be lost. Choose another folder for --out.");
        }

        if (!force)
        {
            throw new InputException($"{path} exists already. Move it, choose another folder, or add --force to replace it.");
        }
    }

    private void Remove(RunRecord run)
    {
        OwnFiles(run).ForEach(File.Delete);
        foreach (string subfolder in run.Files.Select(name => Path.GetDirectoryName(Resolve(name))!).Concat(run.Fits.Select(Resolve)))
        {
            var folder = new DirectoryInfo(subfolder);
            for (; folder.Exists && IsInside(folder.FullName) && !folder.EnumerateFileSystemInfos().Any(); folder = folder.Parent!)
            {
                folder.Delete();
            }
        }
    }

    private List<string> OwnFiles(RunRecord run) =>
    [
        .. run.Files.Select(Resolve).SelectMany(path => new[] { path, TemporaryName(path) }).Where(File.Exists),
        .. run.Fits.SelectMany(SamplerFiles),
    ];

    private IEnumerable<string> SamplerFiles(string subfolder) =>
        Directory.Exists(Resolve(subfolder))
            ? Directory.EnumerateFiles(Resolve(subfolder)).Where(path => SamplerFileName.IsMatch(Path.GetFileName(path)))
            : [];

    // A record may have been edited or come from someone else, and must not lead to files elsewhere.
    private string Resolve(string name)
    {
        string path = Path.GetFullPath(name, FullPath);
        return name == "." || IsInside(path)
            ? path
            : throw new InputException($"{RecordPath} lists '{name}', which is outside its folder.");
    }

    private bool IsInside(string path)
    {
        string relative = Path.GetRelativePath(FullPath, path);
        return !Path.IsPathRooted(relative) && relative.Split(Path.DirectorySeparatorChar)[0] is not ("." or "..");
    }

    private void Save(RunRecord record)
    {
        Replace(RecordPath, path => File.WriteAllText(path, record.ToJson() + "\n"));
        Record = record;
    }
}
