namespace Inference.Models.Household;

/// <summary>A table's rows by person, with people in order of household and id whatever the order of the rows.</summary>
internal sealed class Roster
{
    private readonly Labels households;
    private readonly Labels ids;

    public Roster(Labels households, Labels ids)
    {
        (this.households, this.ids) = (households, ids);

        // A counting sort, since there may be millions of rows.
        var places = new Dictionary<(int, int), int>(Enumerable.Range(0, ids.Codes.Length).CountBy(Key));
        int[] rows = new int[ids.Codes.Length];
        int offset = 0;
        foreach (((int, int) person, int count) in places.OrderBy(entry => entry.Key).ToArray())
        {
            People.Add(new(rows, offset, count));
            (places[person], offset) = (offset, offset + count);
        }

        for (int row = 0; row < rows.Length; row++)
        {
            rows[places[Key(row)]++] = row;
        }
    }

    /// <summary>Each person's rows.</summary>
    public List<ArraySegment<int>> People { get; } = [];

    public string Household(int row) => households.Levels[households.Codes[row]];

    public string Person(int row) => ids.Levels[ids.Codes[row]];

    public string Name(int row) => Participant.NameOf(Household(row), Person(row));

    private (int, int) Key(int row) => (households.Codes[row], ids.Codes[row]);
}
