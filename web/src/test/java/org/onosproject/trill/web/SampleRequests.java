package org.onosproject.trill.web;

/** A valid request for each route, to a campus that holds {@link #CAMPUS}. Bodies have ' for ". */
final class SampleRequests {
    private static final String PORT =
            "{'mode':'access','vlans':[1,'10-19'],'untagged':1,'designatedVlan':1,'cost':5,"
                    + "'labels':{'10-11':'100.0'},'priorityMap':{'1':2},'rootChangeInhibition':1.5}";
    private static final String RBRIDGE = "{'nickname':7,'singleTag':false,'treeRootPriority':9}";
    private static final String TENANT =
            "{'label':'200.1','metadata':{'project':'p'},"
                    + "'endpoints':[{'port':'of:a/4','vlan':20,'untagged':true}]}";
    private static final String CONFIG =
            "{'profile':'rfc','trees':2,'probeInterval':0.5,'ethertypes':['0x88f7'],"
                    + ("'rbridges':{'of:a':" + RBRIDGE + "},'ports':{'of:a/3':" + PORT + ",")
                    + "'of:a/9':{'mode':'disabled'}},"
                    + "'appointments':[{'port':'of:a/3','vlans':'10','nickname':9}],"
                    + "'stations':[{'port':'of:a/5','vlan':1,'mac':'02:00:00:00:00:01'}]}";

    static final String CAMPUS = "{'config':" + CONFIG + ",'tenants':{'red':" + TENANT + "}}";

    private SampleRequests() {}

    /** The method and the URL, with the parameters that the route requires. */
    static String line(String route) {
        return OpenApi.sample(route) + (route.equals("GET trace") ? "?port=of:a/3" : "");
    }

    /** Empty if the route takes no body. */
    static String body(String route, Server server) {
        if (route.equals("POST capture")) {
            return "{'port':'of:a/3','vlan':10,'direction':'in','count':5,'seconds':1}";
        }
        if (route.equals("POST ping")) {
            return "{'from':'of:a/3','to':'of:a/4','vlan':10,'toVlan':20,'source':'02:00:00:00:00:01','protocol':'tcp',"
                    + "'sourcePort':1,'destinationPort':2,'priority':3,'size':1500,'count':2,'allPaths':true}";
        }
        if (route.equals("POST verify")) {
            return "{'label':'100.1','from':'of:a/3','vlan':10,'destination':'01:00:5e:00:00:01','size':1500}";
        }
        if (!route.startsWith("PUT") && !route.startsWith("PATCH")) {
            return "";
        }
        switch (route.substring(route.indexOf(' ') + 1)) {
            case "campus":
                return CAMPUS;
            case "config":
                return CONFIG;
            case "config/ports/{device}/{number}":
                return PORT;
            case "config/rbridges/{device}":
                return RBRIDGE;
            case "config/appointments/{device}/{number}":
                return "{'vlans':'12-13'}";
            case "tenants":
                return "{'red':null,'blue':" + TENANT + "}";
            case "tenants/{name}/endpoints/{device}/{number}":
                return "{'port':'of:a/3','vlan':30,'macs':['02:00:00:00:00:02'],'metadata':{'vm':'a'}}";
            case "tenants/{name}":
                return TENANT;
            case "mirrors/{name}":
                return "{'port':'of:a/3','to':'of:a/9'}";
            case "isis/keys/{id}":
                return "{'algorithm':'hmac_sha_256','secret':'correct horse'}";
            case "admin/backup":
                return server.send("GET admin/backup").plain();
            default:
                throw new AssertionError("add a sample body for " + route);
        }
    }
}
