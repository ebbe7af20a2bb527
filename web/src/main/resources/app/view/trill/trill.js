// The classic GUI expects a module and a controller of these names. The view itself runs in a frame.
angular.module('ovTrill', [])
  // The GUI stays on the screen when its session ends, and a frame would then show the refusal as raw JSON.
  .controller('OvTrillCtrl', ['$http', function ($http) {
    $http.get('trill/v1/user').then(
      () => { this.admitted = true; },
      answer => { this.refusal = answer.data?.detail ?? (answer.status ? `ONOS answers HTTP ${answer.status}` : 'ONOS does not answer'); });
  }])
  // The view takes the GUI's theme, and so needs no button for its own.
  .directive('trillFrame', ['ThemeService', themes => (scope, element) => {
    const frame = element[0];
    const follow = () => {
      const page = frame.contentDocument;
      if (page?.getElementById('theme')) {
        page.documentElement.dataset.theme = themes.theme();
        page.getElementById('theme').style.display = 'none';
      }
    };
    frame.addEventListener('load', follow);
    themes.addListener(follow);
    scope.$on('$destroy', () => themes.removeListener(follow));
  }]);
