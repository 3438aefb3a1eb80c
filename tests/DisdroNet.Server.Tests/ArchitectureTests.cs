using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Tests;

public class ArchitectureTests
{
    private const string Platform = "Storage Hosting Live Access Operations Dashboard";
    private const string Features = "Stations Alerts Series Calibrations Import Data Witnesses Overview Peers Products Lab Network Compare Users Audit Demo";

    [Fact]
    public void The_platform_knows_no_feature_and_a_feature_uses_only_those_before_it() =>
        new FolderOrder(typeof(NetworkDb).Assembly, "DisdroNet.Server").Check("", $"{Platform} {Features} Startup".Split(' '));

    [Fact]
    public void What_every_page_imports_is_of_the_platform()
    {
        var imported = File.ReadLines(Repository.PathOf("src/DisdroNet.Server/_Imports.razor"))
            .Where(line => line.StartsWith("@using DisdroNet.Server.", StringComparison.Ordinal)).Select(line => line.Split('.')[2]);

        Assert.Subset(Platform.Split(' ').ToHashSet(), imported.ToHashSet());
    }
}
