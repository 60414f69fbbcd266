using System.Diagnostics;
using Inference.Models.Tables;

namespace Inference.Benchmarks.Targets;

/// <summary>Writes daily tests of households at three sizes, and reads each file into typed columns.</summary>
internal sealed class ReadTable : ITarget
{
    private const int Days = 400;
    private static readonly string[] Roles = ["adult", "adult", "infant", "toddler", "elderly"];

    public string Name => "read-table";

    public void Run()
    {
        string path = Path.GetTempFileName();
        try
        {
            Console.WriteLine("     rows  file MB  write s  read s  with views s  CPU s  ns/row  table B/row  allocated B/row");
            foreach (int rows in (int[])[2_000_000, 4_000_000, 8_000_000])
            {
                var clock = Stopwatch.StartNew();
                Write(path, rows);
                Measure(path, clock.Elapsed.TotalSeconds);
            }
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static void Write(string path, int rows)
    {
        var random = new Random(1);
        using var csv = CsvWriter.Create(path, "hh_id", "person_id", "role", "date", "pcr_sample", "test_result", "episode_id");
        for (int person = 0; person < rows / Days; person++)
        {
            string household = $"HH{(person / Roles.Length) + 1}";
            int infected = random.Next(Days);
            for (int day = 0; day < Days; day++)
            {
                bool ill = day >= infected && day < infected + 10;
                csv.Write(household).Write((person % Roles.Length) + 1).Write(Roles[person % Roles.Length]);
                csv.Write(new DateOnly(2024, 7, 1).AddDays(day)).Write(ill ? 6 * random.NextDouble() : 0).Write(ill).Write(ill).EndRow();
            }
        }
    }

    private static void Measure(string path, double writeSeconds)
    {
        long held = GC.GetTotalMemory(forceFullCollection: true), allocated = GC.GetTotalAllocatedBytes();
        TimeSpan cpu = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        Table table = Table.Read(path);
        double read = clock.Elapsed.TotalSeconds;
        TakeViews(table);
        double total = clock.Elapsed.TotalSeconds;
        cpu = Environment.CpuUsage.TotalTime - cpu;
        allocated = GC.GetTotalAllocatedBytes() - allocated;
        held = GC.GetTotalMemory(forceFullCollection: true) - held;
        int rows = table.RowCount;
        Console.WriteLine($"{rows,9} {new FileInfo(path).Length / 1e6,8:F0} {writeSeconds,8:F2} {read,7:F2} {total,13:F2} "
            + $"{cpu.TotalSeconds,6:F2} {1e9 * total / rows,7:F0} {held / rows,12} {allocated / rows,16}");
    }

    private static void TakeViews(Table table)
    {
        _ = table["hh_id"].Identifiers();
        _ = table["person_id"].Identifiers();
        _ = table["role"].Categories();
        _ = table["date"].Dates();
        _ = table["pcr_sample"].Numbers();
        _ = table["test_result"].YesNo();
        _ = table["episode_id"].Integers();
    }
}
