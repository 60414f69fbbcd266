namespace Inference.Models.Household;

/// <summary>Numbers distinct items in the order in which they first come.</summary>
internal sealed class Catalogue<T>
    where T : notnull
{
    private readonly Dictionary<T, int> numbers = [];

    public List<T> Items { get; } = [];

    public int Count => Items.Count;

    public int NumberOf(T item)
    {
        if (!numbers.TryGetValue(item, out int number))
        {
            numbers[item] = number = Items.Count;
            Items.Add(item);
        }

        return number;
    }
}
