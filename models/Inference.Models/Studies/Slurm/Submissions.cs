using Inference.Common;

namespace Inference.Models.Studies;

/// <summary>
/// Where a study's jobs may be: the names that they were given, and the clusters that took them. Each pair is an empty file in the
/// study's folder, so that any later command finds the jobs, by whatever path it reaches the folder and with no flag repeated.
/// </summary>
internal sealed class Submissions(string workplace)
{
    private const string Prefix = "sent-";

    /// <summary>The cluster is empty for the one that this machine belongs to.</summary>
    public (string JobName, string Cluster)[] All => !Directory.Exists(workplace) ? [] :
    [
        .. from path in Directory.GetFiles(workplace, Prefix + "*@*.job").Order(StringComparer.Ordinal)
           let parts = Path.GetFileNameWithoutExtension(path)[Prefix.Length..].Split('@', 2)
           select (parts[0], Uri.UnescapeDataString(parts[1])),
    ];

    /// <summary>A folder's path with every symbolic link in it followed.</summary>
    public static string RealPath(string path)
    {
        var folder = new DirectoryInfo(Path.TrimEndingDirectorySeparator(path));
        if (folder.Parent is not { } parent)
        {
            return folder.FullName;
        }

        // A link's target is relative to where the link really is.
        var here = new DirectoryInfo(Path.Combine(RealPath(parent.FullName), folder.Name));
        return here.LinkTarget is null ? here.FullName : RealPath(here.ResolveLinkTarget(returnFinalTarget: false)!.FullName);
    }

    public void Add(string jobName, string cluster) => AtomicFile.Replace(
        Path.Combine(workplace, $"{Prefix}{jobName}@{Uri.EscapeDataString(cluster)}.job"), path => File.WriteAllText(path, ""));
}
