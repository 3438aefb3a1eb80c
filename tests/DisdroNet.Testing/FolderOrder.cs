using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Xunit;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace DisdroNet.Testing;

/// <summary>Holds the folders of a project to an order in which each uses only those before it. So they have no cycle.</summary>
public sealed class FolderOrder(System.Reflection.Assembly assembly, string project)
{
    private readonly Architecture compiled = new ArchLoader().LoadAssembly(assembly).Build();

    /// <param name="parent">The path of the folders' parent within the project; empty for the project itself.</param>
    public void Check(string parent, params string[] order)
    {
        var (path, space) = (Repository.PathOf($"src/{project}/{parent}"), $"{project}.{parent.Replace('/', '.')}".TrimEnd('.'));
        var folders = Directory.GetDirectories(path).Where(folder => SourcesIn(folder).Any()).Select(Path.GetFileName).Except(["bin", "obj"]);
        Assert.Equal(folders.Order(), order.Order());

        var breaches = order.SkipLast(1).SelectMany((folder, place) =>
        {
            var later = $"({string.Join('|', order[(place + 1)..])})";
            return CompiledUses(space, folder, later).Concat(WrittenUses(Path.Combine(path, folder), space, later));
        }).ToList();
        Assert.True(breaches is [], $"A folder may use only those before it in: {string.Join(", ", order)}.\n{string.Join('\n', breaches)}");
    }

    private static IEnumerable<string> SourcesIn(string folder) =>
        Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories).Where(file => Path.GetExtension(file) is ".cs" or ".razor");

    // ArchUnitNET does not see into the async methods of a release build, but what they use must be imported. A migration names every table's class in quotes.
    private static IEnumerable<string> WrittenUses(string folder, string space, string later) =>
        from file in SourcesIn(folder)
        from use in Regex.Matches(File.ReadAllText(file), $"""(?<!"){Regex.Escape(space)}\.{later}\b""")
        select $"{Path.GetRelativePath(Repository.Root, file)} names {use.Value}";

    private IEnumerable<string> CompiledUses(string space, string folder, string later)
    {
        var rule = Types().That().ResideInNamespaceMatching($@"^{Regex.Escape(space)}\.{folder}(\.|$)")
            .Should().NotDependOnAny(Types().That().ResideInNamespaceMatching($@"^{Regex.Escape(space)}\.{later}(\.|$)"));
        return rule.Evaluate(compiled).Where(result => !result.Passed).Select(result => result.Description);
    }
}
