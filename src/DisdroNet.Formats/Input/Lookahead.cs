namespace DisdroNet.Formats.Input;

/// <summary>A sequence that can be read only once, with its first items at hand so that its layout can be learnt from them.</summary>
internal sealed class Lookahead<T>
{
    private const int SampleLength = 250;

    private readonly IEnumerator<T> rest;
    private readonly List<T> sample = [];

    public Lookahead(IEnumerable<T> items)
    {
        rest = items.GetEnumerator();
        while (sample.Count < SampleLength && rest.MoveNext())
        {
            sample.Add(rest.Current);
        }
    }

    public IReadOnlyList<T> Sample => sample;

    public IEnumerable<T> All()
    {
        foreach (var item in sample)
        {
            yield return item;
        }

        while (sample.Count == SampleLength && rest.MoveNext())
        {
            yield return rest.Current;
        }
    }
}
