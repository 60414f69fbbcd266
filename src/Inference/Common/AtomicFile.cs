namespace Inference.Common;

/// <summary>Writes a file whole or not at all, so that a full disk or a crash never leaves half of one.</summary>
internal static class AtomicFile
{
    /// <summary>Has <paramref name="write"/> fill a file, which gets its name only once it is whole.</summary>
    /// <param name="path">The file. Its folder is made if need be.</param>
    /// <param name="write">Given the path to write to.</param>
    /// <param name="temporary">That path, where a crash must leave a known name. By default it is one that no other writer has.</param>
    public static void Replace(string path, Action<string> write, string? temporary = null)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? path;
        temporary ??= Path.Combine(folder, $".{Guid.NewGuid():N}.partial");
        try
        {
            Directory.CreateDirectory(folder);
            write(temporary);
            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception error)
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }

            if (error is IOException or UnauthorizedAccessException)
            {
                string cause = error.Message.Replace(temporary, path, StringComparison.Ordinal).TrimEnd('.');
                throw new IOException($"{path} cannot be written ({cause}). Make room or restore access.", error);
            }

            throw;
        }
    }
}
