using System.Security.Cryptography;
using Inference.Cli.Output;

namespace Inference.Cli.Runs;

/// <summary>Opens a command's input and remembers its hash, so that a resumed run can tell that it has the same data.</summary>
internal sealed class InputFiles(Terminal terminal, OutputFolder? resumed)
{
    private const string StandardInput = "-";
    private const int MostPipedBytes = 256 << 20;

    private readonly List<InputRecord> records = [];
    private readonly Dictionary<string, MemoryStream> piped = [];

    public IReadOnlyList<InputRecord> Records => records;

    /// <summary>Reads a file, a pipe or, for "-", standard input. <paramref name="read"/> also gets a name for its messages.</summary>
    public T Read<T>(string name, Func<Stream, string, T> read)
    {
        using Stream stream = resumed is null ? OpenFirstTime(name) : OpenAgain(name, resumed);
        stream.Position = 0;
        return read(stream, name == StandardInput ? "standard input" : name);
    }

    /// <summary>The full path of an input that a library opens by itself, which is thereby recorded.</summary>
    public string PathOf(string name) => Read(name, (stream, shown) => (stream as FileStream)?.Name
        ?? throw new InputException($"{shown} is a pipe, but this input must be a file. Save it and give its name."));

    public void KeepStreamsIn(OutputFolder folder)
    {
        foreach (InputRecord input in records.Where(input => input.Copy is not null))
        {
            folder.Write(input.Copy!, path => File.WriteAllBytes(path, piped[input.Name].ToArray()));
        }
    }

    private static string Hash(Stream stream) => Convert.ToHexStringLower(SHA256.HashData(stream));

    private static FileStream OpenFile(string name, string directory)
    {
        try
        {
            string path = Path.GetFullPath(name, directory);
            return Directory.Exists(path)
                ? throw new InputException($"'{name}' is a folder, but a file is needed here.")
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception cause) when (cause is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"There is no file {name}{(Path.IsPathRooted(name) ? "" : $" in {directory}")}.", cause);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or (ArgumentException and not InputException))
        {
            throw new InputException($"{name} cannot be read: {cause.Message}", cause);
        }
    }

    private Stream OpenFirstTime(string name)
    {
        if (piped.ContainsKey(name))
        {
            throw new InputException($"'{name}' is given twice, but a pipe can be read only once. Save it as a file.");
        }

        Stream stream = name == StandardInput ? terminal.Input : OpenFile(name, terminal.WorkingDirectory);
        string? copy = null;
        if (name == StandardInput || !stream.CanSeek)
        {
            stream = piped[name] = Drain(stream, name);
            copy = $"piped-input-{piped.Count}";
        }

        records.Add(new InputRecord(name, Hash(stream), copy));
        return stream;
    }

    private static MemoryStream Drain(Stream pipe, string name)
    {
        using (pipe)
        {
            var bytes = new MemoryStream();
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = pipe.Read(buffer)) > 0;)
            {
                if (bytes.Length + count > MostPipedBytes)
                {
                    throw new InputException(
                        $"'{name}' is a pipe of more than {MostPipedBytes >> 20} MB, which is the limit. Save it as a file.");
                }

                bytes.Write(buffer, 0, count);
            }

            bytes.Position = 0;
            return bytes;
        }
    }

    private FileStream OpenAgain(string name, OutputFolder folder)
    {
        RunRecord run = folder.Record;
        InputRecord input = run.Inputs.FirstOrDefault(input => input.Name == name)
            ?? throw new InputException($"{RunRecord.FileName} does not list the input {name}, so the run cannot go on. Start it again.");
        string path = input.Copy is null ? Path.GetFullPath(name, run.WorkingDirectory) : Path.Combine(folder.FullPath, input.Copy);
        if (!File.Exists(path) && run.Folder is not null)
        {
            string moved = Path.GetFullPath(Path.GetRelativePath(run.Folder, path), folder.FullPath);
            path = File.Exists(moved) ? moved : path;
        }

        FileStream stream = OpenFile(path, run.WorkingDirectory);
        if (Hash(stream) != input.Sha256)
        {
            stream.Dispose();
            throw new InputException(
                $"{path} has changed since the run began, so its draws cannot be continued. Put the file back, or start a new run.");
        }

        records.Add(input);
        return stream;
    }
}
